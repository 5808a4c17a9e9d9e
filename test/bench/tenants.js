// What a tenant's card costs its visitors, and the team that ships it.
import { execFileSync } from 'node:child_process'
import { mkdtempSync } from 'node:fs'
import { join } from 'node:path'
import { median, printTable } from './figures.js'
import { shopApp } from './shop-app.js'
import { compareVisits, filesOf, withVisitor } from './slow-site.js'

const TENANTS = 100
const TENANT = 'Tenant 0'
const VISITS_IN_A_ROUND = 4

/** Gives a function that runs one of this folder's scripts in a new process, and tells the seconds that it took. */
const command =
  (script, ...args) =>
  () => {
    const start = performance.now()
    execFileSync(process.execPath, [join(import.meta.dirname, script), ...args])
    return (performance.now() - start) / 1000
  }

function buildShop(scratch, bundler, way, label, ...flags) {
  const source = way === 'host' || way === 'remote' ? 'federation' : way
  const root = shopApp(mkdtempSync(join(scratch, 'shop-')), source, label)
  const build = command('shop-build.js', bundler, way, root, ...flags)
  build()
  return { build, dist: join(root, 'dist') }
}

function withOverrides(scratch, bundler) {
  const shop = buildShop(scratch, bundler, 'overrides')
  const compileFor = (count) => command('tenant-scripts.js', shop.dist, String(count))
  compileFor(1)()
  return { ...shop, compileFor, page: { name: 'this plugin', files: filesOf(shop.dist), label: TENANT } }
}

function withFederation(scratch, ...flags) {
  const host = buildShop(scratch, 'Rspack', 'host', 'Stock', ...flags)
  const remote = buildShop(scratch, 'Rspack', 'remote', TENANT, ...flags)
  const files = { ...filesOf(host.dist), ...filesOf(remote.dist, '/remote/') }
  return { host, remote, page: { name: 'Module Federation', files, label: TENANT } }
}

const editPage = (page, name, from, to) => ({
  ...page,
  name,
  files: { ...page.files, '/': page.files['/'].replace(from, to) },
})

export async function firstRender({ scratch, rounds }, targets) {
  for (const bundler of ['Rspack', 'Vite'].filter((name) => targets.includes(name))) {
    const { page } = withOverrides(scratch, bundler)
    const pages = [
      { name: 'stock, no plugin', files: filesOf(buildShop(scratch, bundler, 'plain').dist), label: 'Stock' },
      { ...editPage(page, 'stock, with the plugin', /<link[^>]* id="overrides"[^>]*>/, ''), label: 'Stock' },
      { ...page, name: 'a tenant' },
      editPage(page, 'a tenant, with no preloading', /rel="(?:module)?preload"/g, ''),
    ]
    await withVisitor((visitor) =>
      compareVisits(`${bundler}, first render`, visitor, pages, rounds * VISITS_IN_A_ROUND),
    )
  }
}

export async function alternatives({ scratch, rounds }) {
  const ours = withOverrides(scratch, 'Rspack')
  const full = buildShop(scratch, 'Rspack', 'plain', TENANT)
  const { host, remote, page: federated } = withFederation(scratch)
  const { page: tuned } = withFederation(scratch, 'tuned')

  await withVisitor(async (visitor) => {
    // Its best case: a server that knows every file of the host and of this tenant's remote.
    const links = (await visitor(tuned)).requests
      .slice(1)
      .map(({ url }) => `<link rel="preload" as="script" href="${url}">`)
    const pages = [
      { name: 'a build for each tenant', files: filesOf(full.dist), label: TENANT },
      federated,
      editPage(tuned, 'Module Federation, tuned and all preloaded', '</head>', `${links.join('')}</head>`),
      ours.page,
    ]
    await compareVisits('Beside the alternatives, on Rspack', visitor, pages, rounds * VISITS_IN_A_ROUND)
  })

  const time = (run) => median(Array.from({ length: rounds }, run))
  const measured = (seconds) => `${seconds.toFixed(1)} s`
  const forAll = (seconds) => `${(seconds * TENANTS).toFixed(0)} s, extrapolated from one`
  const [fullBuild, remoteBuild] = [time(full.build), time(remote.build)]
  const release = measured(time(ours.build) + time(ours.compileFor(TENANTS)))
  printTable(
    `Building one change for ${TENANTS} tenants, cold and one process at a time`,
    ['', 'to a view that all have', 'outside the views', "to one tenant's card"],
    [
      ['a build for each tenant', forAll(fullBuild), forAll(fullBuild), measured(fullBuild)],
      ['Module Federation', forAll(remoteBuild), measured(time(host.build)), measured(remoteBuild)],
      ['this plugin', release, release, measured(time(ours.compileFor(1)))],
    ],
  )
}

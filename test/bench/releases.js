// npm run bench:releases [upgrade | verify]
// It times `upgrade` against the commit that still merged by lines, and `verify` on the playground's shop.
import { execFileSync, execSync, spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { eject, parseManifest } from '../../dist/compiler.js'
import { verify } from '../../dist/verify.js'
import { bundlers } from '../../playground/build/bundlers.ts'
import { readCustomers } from '../../playground/build/customers.ts'
import { buildNextRelease } from '../../playground/build/next-release.ts'
import { buildStorefront } from '../../playground/build/storefront.ts'

const BY_LINES = 'eae5dd8'
const repository = fileURLToPath(new URL('../..', import.meta.url))
mkdirSync(join(repository, '.cache'), { recursive: true })
const scratch = mkdtempSync(join(repository, '.cache/releases-'))

const component = (n) => `
export function Tile${n}({ name, cents = ${n} }: { name: string; cents?: number }) {
  const [open, setOpen] = useState(false)
  return (
    <section className="tile tile-${n}" data-open={open}>
      <h2>Heading ${n} for {name}</h2>
      <p>{money(cents)}</p>
      <button onClick={() => setOpen((was) => !was)}>{open ? 'Less' : 'More ${n}'}</button>
    </section>
  )
}
`
/** About 100 lines, as most components have. */
const sourceOf = (view) =>
  `import { useState } from 'react'\nimport { money } from '../money'\n${Array.from({ length: 9 }, (_, n) => component(view * 10 + n)).join('')}`
const VIEWS = [0, 1, 2, 3, 4]

function releaseOf(release, edit) {
  const modules = VIEWS.map((view) => {
    const details = { id: `id${view}`, exposed: true, type: 'esm', file: `src/v${view}.tsx`, hash: release }
    return [`src/v${view}`, { ...details, source: edit(sourceOf(view), view) }]
  })
  const manifest = { format: 1, namespace: 'shop', release, modules: Object.fromEntries(modules) }
  writeFileSync(join(scratch, `${release}.json`), JSON.stringify(manifest))
  return parseManifest(manifest)
}

/** No two tenants' forks are the same. Three change wording, one adds code, and one edits an element that the release edits. */
function writeFleet(folder, size, manifest) {
  rmSync(folder, { recursive: true, force: true })
  for (let tenant = 0; tenant < size; tenant++) {
    for (const view of VIEWS) {
      const { file, files } = eject(`src/v${view}`, { manifest })
      const heading = `Heading ${view * 10 + 1} for`
      const edited = view < 3 ? `Tenant ${tenant} offers` : `<b title={name}>${tenant}</b> ${heading}`
      const edit =
        view < 4
          ? [heading, edited]
          : ['<p>{money(cents)}</p>', `<p>{money(cents)}</p>\n      <p>${tenant}</p>`]
      for (const [path, text] of Object.entries({ ...files, [file]: files[file].replace(...edit) })) {
        mkdirSync(dirname(join(folder, `t${tenant}`, path)), { recursive: true })
        writeFileSync(join(folder, `t${tenant}`, path), text)
      }
    }
  }
}

function buildOldCommand() {
  const folder = join(repository, '.cache', BY_LINES)
  if (!existsSync(join(folder, 'dist/bin.js'))) {
    mkdirSync(folder, { recursive: true })
    execSync(`git archive ${BY_LINES} | tar -x -C "${folder}"`, { cwd: repository })
    execFileSync(process.execPath, ['scripts/build.js', '--no-types'], { cwd: folder })
  }
  return join(folder, 'dist/bin.js')
}

function benchUpgrade() {
  const first = releaseOf('first', (source) => source)
  releaseOf('second', (source, view) =>
    source.replace(`'More ${view * 10 + 6}'`, `t('more')`).replace('tile tile-', 'card tile-'),
  )
  const [old, current] = [buildOldCommand(), join(repository, 'dist/bin.js')]
  function time(bin, size, ...flags) {
    writeFleet(join(scratch, 'tenants'), size, first)
    const start = performance.now()
    const { stdout } = spawnSync(
      process.execPath,
      [bin, 'upgrade', '--each', 'tenants', '-m', 'second.json', ...flags],
      { cwd: scratch, encoding: 'utf8', maxBuffer: 1e9 },
    )
    if (!stdout.includes(`${size * VIEWS.length} merged`)) throw new Error(stdout.slice(-500))
    return (performance.now() - start) / 1000
  }
  for (const flags of [[], ['--dry-run']]) {
    const [byLines, now, quarter] = [
      time(old, 1000, ...flags),
      time(current, 1000, ...flags),
      time(current, 250, ...flags),
    ]
    console.log(
      `${['upgrade', ...flags].join(' ')}, 1,000 tenants of five forks: ${now.toFixed(1)} s, and ${byLines.toFixed(1)} s by lines`,
    )
    console.log(
      `  ${(now / byLines).toFixed(2)}x the merge by lines, and ${(now / quarter).toFixed(2)}x the time for 250 tenants`,
    )
  }
}

async function benchVerify() {
  const live = await buildStorefront(
    bundlers.find(({ id }) => id === 'rspack'),
    join(scratch, 'live'),
  )
  const next = await buildNextRelease(live, join(scratch, 'next'))
  const { files } = (await readCustomers()).find(({ id }) => id === 'fjord-living')
  const tenants = Array.from({ length: 100 }, (_, n) => ({
    name: `t${n}`,
    folder: { ...files, 'src/config.ts': `export const SHOP_NAME = 'Shop ${n}'` },
  }))
  const start = performance.now()
  const { totals } = await verify({
    manifest: next.manifest,
    site: next.folder,
    previous: live.manifest,
    previousSite: live.folder,
    tenants,
  })
  console.log(
    `verify, 100 tenants on one page of two releases: ${((performance.now() - start) / 1000).toFixed(0)} s`,
    totals,
  )
}

try {
  if (process.argv[2] !== 'verify') benchUpgrade()
  if (process.argv[2] !== 'upgrade') await benchVerify()
} finally {
  rmSync(scratch, { recursive: true })
}

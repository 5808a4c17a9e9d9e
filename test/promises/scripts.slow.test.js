import { beforeAll, describe, expect, it } from 'vitest'
import { compile, parseManifest } from '../../dist/compiler.js'
import { contents } from '../cli/support.js'
import { bundlers } from '../support/bundlers.js'
import { writeFiles } from '../support/project.js'
import { useChromium } from '../support/site.js'
import { copyApp, options, storedBuild, storedPath, storedText } from './stored.js'

const chromium = useChromium()
const oldScript = storedText('acme.js')
const folder = contents(storedPath('overrides'))

const STOCK = {
  card: 'mug 5 EUR day 3 (0)',
  size: 'small',
  grid: '[jug 5 EUR day 3 (0)]',
  clicks: 0,
  title: 'Shop',
  empty: 'Nothing here',
  tax: 20,
  receipt: 'receipt',
  color: 'rgb(0, 0, 0)',
}
const ACME = {
  ...STOCK,
  card: '*mug* 5 EUR day 3 (0)',
  grid: '[*jug* 5 EUR day 3 (0)]',
  clicks: 10,
  title: 'Acme',
  tax: 10,
  receipt: 'acme receipt',
  color: 'rgb(1, 2, 3)',
}

const shown = (page) =>
  page.evaluate(async () => ({
    receipt: await app.receipt(),
    ...app.frame(),
    color: getComputedStyle(document.body).color,
  }))
const expectToShow = (page, expected) => expect.poll(() => shown(page), { timeout: 10_000 }).toEqual(expected)

async function compiled(files, manifest) {
  const result = await compile(files, { manifest: parseManifest(manifest) })
  expect(result.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([])
  return result.script
}

describe.each(bundlers)('$name', (bundler) => {
  const builds = {}
  beforeAll(async () => {
    builds.old = storedBuild(bundler)
    builds.new = await bundler.build(copyApp(), { options })
  })

  function open(build, earlyScript = '') {
    writeFiles(build.folder, { 'early.js': earlyScript })
    const type = bundler.hasRegistry ? 'text/javascript' : 'module'
    return chromium.open(build, { head: '<script src="early.js"></script>', type })
  }

  async function expectToApply(script, build) {
    await expectToShow(await open(build, script), ACME)

    const page = await open(build)
    await expectToShow(page, STOCK)
    await page.addScriptTag({ content: script })
    await expectToShow(page, ACME)
    await page.evaluate(() => __overrides__.runtimes[0].restore())
    await expectToShow(page, STOCK)
  }

  it('gives exposed and importable modules the IDs and exports that they had', () => {
    const reachable = Object.entries(builds.old.manifest.modules).filter(([, module]) => module.importable)
    expect(reachable.length).toBeGreaterThan(8)
    for (const [path, { id, exposed, exports }] of reachable)
      expect(builds.new.manifest.modules[path], path).toMatchObject({
        id,
        exposed,
        importable: true,
        exports: expect.arrayContaining(exports),
      })
  })

  it('runs an old script on a new build', () => expectToApply(oldScript, builds.new))

  it('applies an old script in whole, or refuses it in whole, on a build for visitors', async () => {
    const errorsOf = (page) => page.evaluate(() => globalThis.errors)
    const listener = `var errors = []; __overrides__ = [['shop', (runtime) => runtime.on('error', (error) => errors.push(error.message))]];`
    const listed = await bundler.build(copyApp(), { options: { ...options, live: 'preview' } })
    const page = await open(listed, listener + oldScript)
    await expectToShow(page, ACME)
    expect(await errorsOf(page)).toEqual([])

    // The script replaces a lazy module, and cannot ask for the rows that lie outside the first load.
    const lean = await bundler.build(copyApp(), { options: { ...options, defaults: 2 } })
    const refusing = await open(lean, listener + oldScript)
    await expectToShow(refusing, STOCK)
    expect(await errorsOf(refusing)).toEqual([
      expect.stringContaining("Compile them against this release's manifest"),
    ])
  })

  it.each(['old', 'new'])('runs a new script on an old build, from the %s manifest', async (age) =>
    expectToApply(await compiled(folder, builds[age].manifest), builds.old),
  )

  it.each(['old', 'new'])('lets old and new scripts replace each other on the %s build', async (age) => {
    const page = await open(builds[age], oldScript)
    await expectToShow(page, ACME)
    const titleOnly = { 'src/views/strings.json': '{ "title": "Next" }' }
    await page.addScriptTag({ content: await compiled(titleOnly, builds[age].manifest) })
    await expectToShow(page, { ...STOCK, title: 'Next' })
    await page.addScriptTag({ content: oldScript })
    await expectToShow(page, ACME)
  })

  it('answers the runtime calls as the old build does', async () => {
    async function callEverything({ card, money, receipt }) {
      const [runtime] = __overrides__.runtimes
      const events = []
      runtime.on('change', ({ type, ids }) => events.push([type, [...ids].sort()]))
      runtime.on('error', (error) => events.push(error.message))
      const wrapper = (module, exports, require) => {
        const original = require(card).default
        exports.default = (name) => `<${original(name)}>`
      }
      const throwing = () => {
        throw Error('Broken')
      }
      const outcome = async (batch) => [(await batch).ok, app.frame()]
      return {
        namespace: runtime.namespace,
        provides: [runtime.provides(money, 'money'), runtime.provides(money, 'no'), runtime.provides('no')],
        money: runtime.require(money).money(1),
        receipt: (await runtime.require.load(receipt)).receipt(),
        preload: runtime.preload(card),
        override: await outcome(runtime.override({ [card]: wrapper })),
        list: runtime
          .list()
          .map(({ id, loaded, overridden }) => [id, loaded, overridden])
          .sort(),
        failure: await outcome(runtime.override({ [card]: throwing })),
        invalidate: await outcome(runtime.invalidate([card])),
        restore: await outcome(runtime.restore([card])),
        report: runtime.report(Error('Reported')),
        flush: typeof runtime.flush,
        events,
      }
    }
    const { id } = builds.old
    const ids = { card: id('src/views/card'), money: id('src/money'), receipt: id('src/views/receipt') }
    const answers = async (build) => (await open(build)).evaluate(callEverything, ids)
    expect(await answers(builds.new)).toEqual(await answers(builds.old))
  })
})

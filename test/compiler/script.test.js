import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { eject } from '../../dist/compiler.js'
import { bundlers } from '../support/bundlers.js'
import { buildFixture, fixtures } from '../support/fixtures.js'
import { createPage, openPage, plain } from '../support/page.js'
import { copyFixture, createProject, writeFiles } from '../support/project.js'
import { scriptFor } from './support.js'

const badge = (text) => ({
  'src/views/badge.js': `log.push('my badge'); export const Badge = () => '${text}'`,
})
const price = (text) => ({ 'src/views/price.js': `export const price = () => '${text}'` })
/** `addDays` is only in the checkout's chunk. */
const lazyBadge = {
  'src/views/badge.js': `import { addDays } from 'dates'; export const Badge = () => addDays(1, 1)`,
}

describe.each(bundlers)('a compiled script on $name', (bundler) => {
  let build, next, commonjs
  beforeAll(async () => {
    build = await buildFixture(bundler, 'shop', { options: { sources: true } })
    commonjs = await buildFixture(bundler, 'commonjs')

    // The next release moves the price, no longer uses `format`, and hides the badge.
    const root = copyFixture('shop')
    const edit = (file, from, to) => ({ [file]: readFileSync(join(root, file), 'utf8').replace(from, to) })
    writeFiles(root, {
      'src/views/parts/price.js': `import { CURRENCY } from '../../money.js'\nexport const price = (amount) => CURRENCY + amount + '.00'`,
      'src/views/card.js': `import { price } from './parts/price.js'\nexport const COLUMNS = 4\nexport default (name) => name + ' ' + price(2)`,
      ...edit('src/views/grid.js', './price', './parts/price'),
      ...edit('src/views/index.js', './price', './parts/price'),
    })
    rmSync(join(root, 'src/views/price.js'))
    const mapping = { 'src/views/parts/price': 'src/views/price' }
    next = await bundler.build(root, {
      options: { ...fixtures.shop, expose: /src\/views\/(?!badge)/, mapping, sources: true },
    })
  })

  async function open(on = build) {
    const page = await openPage(on)
    page.events = []
    page.runtime.on('change', ({ type }) => page.events.push(type))
    page.runtime.on('error', (error) => page.events.push(error.message))
    page.apply = async (folder, options) =>
      page.run(await scriptFor(folder, (options?.for ?? on).manifest, options))
    page.takeLog()
    return page
  }

  it('wraps the original, imports shared packages, and leaves other exports alone', async () => {
    const page = await open()
    await page.apply({
      'src/views/card.jsx': `import Card from './card'; import { heart } from 'icons'; export default (name) => heart() + Card(name)`,
    })
    await page.settle()
    expect([page.app.card(), page.app.columns(), page.events]).toEqual(['<3tea $2 day 1', 3, ['override']])
  })

  it('runs a helper once for all overrides, and lets them import what another adds', async () => {
    const page = await open()
    await page.apply({
      'src/tally.js': 'let n = 0; export const next = () => ++n',
      'src/views/price.js': `import { next } from '../tally'; export const added = next()`,
      'src/views/badge.js': `import { next } from '../tally'; import { added } from './price'; const n = next(); export const Badge = () => [added, n].join()`,
    })
    expect(page.app.badge()).toBe('1,2')
  })

  it('replaces its earlier version in one batch, and runs only what changed', async () => {
    const page = await open()
    await page.apply({ ...badge('one'), ...price('free') })
    expect([page.app.badge(), page.app.star(), page.takeLog().includes('my badge')]).toEqual([
      'one',
      'free',
      true,
    ])
    await page.apply(badge('one'))
    expect([page.app.badge(), page.app.star(), page.takeLog().includes('my badge')]).toEqual([
      'one',
      '$5',
      false,
    ])
    await page.apply({})
    expect([page.app.badge(), page.events]).toEqual(['new', ['override', 'override', 'override']])
    expect(page.global.__overrides__).toHaveLength(1)
  })

  it('runs an override again when only its helper changed', async () => {
    const page = await open()
    const folder = { 'src/views/badge.js': `export { Badge } from '../mine'` }
    for (const text of ['a', 'b']) {
      await page.apply({ ...folder, 'src/mine.js': `export const Badge = () => '${text}'` })
      expect(page.app.badge()).toBe(text)
    }
  })

  it('applies again after a restore or after another script, and drops only what is still its own', async () => {
    const page = await open()
    await page.apply(badge('mine'))
    await page.runtime.restore()
    await page.apply(badge('mine'))
    expect(page.app.badge()).toBe('mine')
    await page.apply(badge('theirs'), { name: 'other' })
    await page.apply(badge('mine'))
    expect(page.app.badge()).toBe('mine')
    await page.apply({}, { name: 'other' })
    expect(page.app.badge()).toBe('mine')
  })

  it('keeps the last good version when the next one throws', async () => {
    const page = await open()
    await page.apply({ ...badge('good'), ...price('free') })
    await page.apply({ 'src/views/badge.js': `throw new Error('bad')` })
    expect([page.app.badge(), page.app.star(), page.events]).toEqual([
      'good',
      'free',
      ['override', 'src/views/badge.js failed: Error: bad'],
    ])
    await page.apply(badge('better'))
    await page.settle()
    expect([page.app.badge(), page.app.star()]).toEqual(['better', '$5'])
  })

  it.each([
    [
      'a barrel',
      { 'src/views/shelf.js': `import { Card } from '../components'; export const shelf = Card('my')` },
    ],
    [
      'a helper',
      {
        'src/views/shelf.js': `import { Card } from '../mine'; export const shelf = Card('my')`,
        'src/mine.js': `export { default as Card } from './views/card'`,
      },
    ],
  ])('runs again when a module that it reaches through %s changes', async (_, folder) => {
    const page = await open()
    await page.apply(folder)
    await page.apply({ 'src/views/card.js': `export default (name) => name + ' card'` }, { name: 'other' })
    expect(page.app.shelf()).toBe('my card')
  })

  it('waits for a chunk that the original did not need, and keeps later scripts behind it', async () => {
    const page = await open()
    const scripts = [
      await scriptFor(lazyBadge, build.manifest),
      await scriptFor(badge('last'), build.manifest, { name: 'other' }),
    ]
    const seen = []
    page.runtime.on('change', () => seen.push(page.app.badge()))
    for (const script of scripts) page.run(script)
    await expect.poll(() => seen).toEqual(['2 days on', 'last'])
    // A chunk of ES modules cannot be loaded without running it.
    expect(page.log.includes('checkout')).toBe(!bundler.hasRegistry)
  })

  it('changes nothing if that chunk does not load', async () => {
    const page = await open()
    page.offline = true
    await page.apply({ ...lazyBadge, ...price('free') })
    await expect.poll(() => page.events).toEqual([expect.stringMatching(/chunk/i)])
    expect([page.app.badge(), page.app.star()]).toEqual(['new', '$5'])
  })

  it("loads an import()'s chunk only when it is called", async () => {
    const page = await open()
    await page.apply({
      'src/views/badge.js': `export const Badge = () => import('dates').then((dates) => dates.addDays(1, 1))`,
    })
    expect(page.fetched).toEqual([])
    expect(await page.app.badge()).toBe('2 days on')
  })

  it('keeps working on a later release that it fits', async () => {
    const page = await open(next)
    await page.apply(price('free'), { for: build })
    expect([page.app.card(), page.events]).toEqual(['tea free', ['override']])
  })

  it.each([
    [
      { 'src/views/grid.js': `import { format } from 'dates'; export const grid = format(1)` },
      '"dates" has no export "format"',
    ],
    [badge('mine'), '"src/views/badge" is missing'],
  ])('changes nothing on a release that it does not fit, and raises error', async (folder, reason) => {
    const page = await open(next)
    await page.apply({ ...folder, ...price('free') }, { for: build })
    expect(page.events).toEqual([expect.stringContaining(reason)])
    expect(page.events[0]).toContain(
      `for release ${build.manifest.release}, do not fit release ${next.manifest.release}`,
    )
    expect(page.runtime.list().some(({ overridden }) => overridden)).toBe(false)
  })

  it("resolves a moved module's imports from its old place and from its new one", async () => {
    for (const [{ manifest }, expected] of [
      [build, '$5'],
      [next, '$5.00'],
    ]) {
      const page = await open(next)
      const { file, files } = eject('src/views/price', { manifest })
      await page.apply(files)
      expect([file, page.app.star(), page.events]).toEqual(['src/views/price.js', expected, ['override']])
    }
  })

  it('gives importers of CommonJS and JSON a value, from an override that is an ES module', async () => {
    const page = createPage()
    const folder = {
      'src/exposed/add.ts': `import add from './add'; export default (a: number, b: number) => add(a, b) * 100`,
      'src/exposed/tally.js': `export const label = 'mine'`,
      'src/exposed/compiled.js': `export default () => 'mine'`,
      'src/exposed/list.json': '["x", "y"]',
    }
    page.run(await scriptFor(folder, commonjs.manifest))
    const { app } = await page.load(commonjs)
    expect(plain([app.add(), app.read(), app.compiled(), app.list()])).toMatchObject([
      500,
      { sum: 200, label: 'mine', count: 0 },
      'mine by a compiler',
      'x,y',
    ])
  })

  // Rollup and Rolldown leave such an import() to the browser, so their builds hold none of its files.
  it.skipIf(/^Roll/.test(bundler.name))(
    "reaches every file of the original's import() of a template, and the folder's too",
    async () => {
      const source =
        'export const greet = (name) => import(`./locales/${name}.json`).then((words) => words.default.hi)'
      const root = createProject({
        'src/index.js': `import { greet } from './greet.js'; globalThis.app = { greet: (name) => greet(name) }`,
        'src/greet.js': source,
        'src/locales/de.json': '{ "hi": "Hallo" }',
      })
      const page = await open(await bundler.build(root, { options: { expose: 'src/greet.js' } }))
      await page.apply({ 'src/greet.js': source, 'src/locales/fr.json': '{ "hi": "Salut" }' })
      expect(page.fetched).toEqual([])
      expect([await page.app.greet('de'), await page.app.greet('fr')]).toEqual(['Hallo', 'Salut'])
    },
  )

  it('works where there is no document, stylesheets and all', async () => {
    const page = await open()
    page.run('delete globalThis.document')
    await page.apply({ ...badge('mine'), 'theme.css': 'a { color: red }' })
    expect([page.app.badge(), page.events]).toEqual(['mine', ['override']])
  })
})

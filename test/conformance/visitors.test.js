// Under `defaults: 2` a visitor's page has the runtime's core alone, and lists only its first load.
import { existsSync, readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { beforeAll, describe, expect, it } from 'vitest'
import { previewScript } from '../../dist/compiler.js'
import { ejectAll, scriptFor } from '../compiler/support.js'
import { createPage, exporting } from '../support/page.js'
import { createProject } from '../support/project.js'
import { rows } from '../support/rows.js'

const options = { defaults: 2, expose: 'src/views/**' }

const SHOP = {
  'src/index.js': `import { overrides } from 'unplugin-overrides/runtime'
    import { title, motto } from './views/title.js'
    import { own } from './views/own.js'
    import strings from './views/strings.json'
    const pages = { a: () => import('./pages/a.js'), b: () => import('./pages/b.js') }
    globalThis.app = { overrides, own, home: () => [title(), motto, strings.hello].join(), open: async (name) => (await pages[name]()).page() }`,
  'src/views/title.js': "log.push('title')\nexport const title = () => 'title', motto = 'motto'",
  'src/views/own.js': 'export function own() { return own }',
  'src/views/strings.json': '{ "hello": "hello" }',
  'src/pages/a.js': "import { cart } from '../views/cart.js'\nexport const page = () => cart()",
  'src/pages/b.js': "import { help } from '../views/help.js'\nexport const page = () => help()",
  'src/views/cart.js': `import { sum } from '../lib/sum.js'
    import sizes from './sizes.json'
    import '../lib/effect.js'
    export const cart = () => 'cart ' + sum() + sizes.small + globalThis.effect`,
  'src/views/sizes.json': '{ "small": "S" }',
  'src/views/help.js': "import { far } from '../lib/far.js'\nexport const help = () => 'help ' + far()",
  'src/lib/sum.js': 'export const sum = () => 3',
  'src/lib/effect.js': "globalThis.effect = '!'",
  'src/lib/far.js': "export const far = () => 'far'",
}
const STOCK = ['title,motto,hello', 'cart 3S!', 'help far']
const TITLE = { 'src/views/title.js': "export const title = () => 'mine'" }
const CART = {
  'src/views/cart.js': "import { sum } from '../lib/sum.js'\nexport const cart = () => 'mine ' + sum()",
}
const FAR_CART = {
  'src/views/cart.js': "import { far } from '../lib/far.js'\nexport const cart = () => 'mine ' + far()",
}

/** `first` and `then` are scripts, or callbacks for the queue, for before the app and after it. */
async function visit(build, { first = [], then = [] } = {}) {
  const page = createPage()
  const errors = []
  let pending = 0
  page.queue((runtime) => {
    runtime.on('change', () => pending--)
    runtime.on('error', (error) => (pending--, errors.push(error.message)))
  })
  function run(script) {
    pending++
    if (typeof script === 'string') page.run(script)
    else page.queue(script)
  }
  first.forEach(run)
  const { app } = await page.load(build)
  then.forEach(run)
  await expect.poll(() => pending).toBeLessThanOrEqual(0)
  return { page, app, errors, see: async () => [app.home(), await app.open('a'), await app.open('b')] }
}

function appWith(count) {
  const pages = [...Array(10).keys()]
  const partsOf = (page) => [...Array(count / 10).keys()].map((part) => `part${page}x${part}`)
  return createProject({
    'src/index.js': `globalThis.app = [${pages.map((page) => `() => import('./pages/${page}.js')`)}]`,
    ...Object.fromEntries(
      pages.flatMap((page) => [
        [
          `src/pages/${page}.js`,
          `${partsOf(page)
            .map((name) => `import { ${name} } from '../views/${name}.js'\n`)
            .join('')}export default [${partsOf(page)}]`,
        ],
        ...partsOf(page).map((name) => [`src/views/${name}.js`, `export const ${name} = () => Date.now()`]),
      ]),
    ),
  })
}

describe.each(rows)('$name', (bundler) => {
  let shop
  const compiled = (folder) => scriptFor(folder, shop.manifest)
  beforeAll(async () => {
    shop = await bundler.build(createProject(SHOP), { options })
  })

  it('keeps the manifest, and with it the source, out of the output and out of Git', () => {
    expect(readdirSync(shop.folder, { recursive: true }).filter((file) => file.endsWith('.json'))).toEqual([])
    expect(readFileSync(join(shop.root, '.overrides/.gitignore'), 'utf8')).toBe('*\n')
    expect(shop.manifest.live).toBe('preview')
    expect(shop.manifest.modules['src/views/title'].source).toBe(SHOP['src/views/title.js'])
  })

  it("runs as the stock app, with each export the module's own object", async () => {
    const { app, see, errors } = await visit(shop)
    expect([await see(), errors, app.overrides.live]).toEqual([STOCK, [], false])
    expect(app.own()).toBe(app.own)
  })

  it('runs unchanged forks, for which it fetches nothing', async () => {
    const { page, app, see, errors } = await visit(shop, { first: [await compiled(ejectAll(shop.manifest))] })
    expect(page.fetched).toEqual([])
    expect([await see(), errors]).toEqual([STOCK, []])
    expect(app.overrides.list().map(({ loaded, overridden }) => loaded && overridden)).toEqual(
      Array(6).fill(true),
    )
  })

  it('takes what an override leaves out from the original', async () => {
    const { see } = await visit(shop, { first: [await compiled({ ...TITLE, ...CART })] })
    expect(await see()).toEqual(['mine,motto,hello', 'mine 3', STOCK[2]])
  })

  it('runs the original where an override throws, and names its file', async () => {
    const { see, errors } = await visit(shop, {
      first: [await compiled({ 'src/views/title.js': "throw Error('no')" })],
    })
    expect([await see(), errors]).toEqual([STOCK, ['src/views/title.js failed: Error: no']])
  })

  it('applies a late script in whole if none of its modules has run', async () => {
    const { see, errors } = await visit(shop, { then: [await compiled(FAR_CART)] })
    expect([await see(), errors]).toEqual([[STOCK[0], 'mine far', STOCK[2]], []])
  })

  it('refuses a late script in whole otherwise, and says how to load it sooner', async () => {
    const { see, errors } = await visit(shop, { then: [await compiled({ ...CART, ...TITLE })] })
    expect(await see()).toEqual(STOCK)
    expect(errors).toEqual([expect.stringMatching(/src\/views\/title\.js came after .*await loadOverrides/)])
  })

  it('knows that a lazy module has run, though it was never listed', async () => {
    const { page, app, see, errors } = await visit(shop)
    await app.open('a')
    page.run(await compiled(CART))
    expect([await see(), errors]).toEqual([STOCK, [expect.stringContaining('src/views/cart.js came after')]])
  })

  it('takes factories that were written by hand, and refuses what needs the live layer', async () => {
    const replace = (path, values) => (runtime) => runtime.override({ [shop.id(path)]: exporting(values) })
    const { page, app, see } = await visit(shop, {
      first: [replace('src/views/title', { title: () => 'mine', motto: 'new' })],
      then: [replace('src/views/help', { help: () => 'none' })],
    })
    expect([await see(), page.log]).toEqual([['mine,new,hello', STOCK[1], 'none'], []])
    const { invalidate, restore, override } = app.overrides
    const results = await Promise.all([invalidate(), restore(), override({ nonsense: exporting({}) })])
    expect(results.map(({ error }) => error.message)).toEqual([
      expect.stringContaining('live: true'),
      expect.stringContaining('came after'),
      expect.stringContaining('is not exposed'),
    ])
  })

  it('applies a script for another release in whole, or refuses it in whole', async () => {
    const later = await bundler.build(
      createProject({ ...SHOP, 'src/views/help.js': "export const help = () => 'new help'" }),
      { options },
    )
    const outcome = async (folder) => {
      const { see, errors } = await visit(later, { first: [await compiled(folder)] })
      return [...(await see()), ...errors]
    }
    expect(await outcome(TITLE)).toEqual(['mine,motto,hello', STOCK[1], 'new help'])
    expect(await outcome(CART)).toEqual([STOCK[0], 'mine 3', 'new help'])
    expect(await outcome(FAR_CART)).toEqual([
      STOCK[0],
      STOCK[1],
      'new help',
      expect.stringContaining('"src/lib/far" is missing'),
    ])
    // The rows of lazy modules come after the app has started.
    expect(await outcome({ ...TITLE, ...CART })).toEqual([
      STOCK[0],
      STOCK[1],
      'new help',
      expect.stringContaining('came after'),
    ])
  })

  it('swaps modules that have run, lazy ones too, under a preview', async () => {
    const { page, see, errors } = await visit({ ...shop, preview: previewScript(shop.manifest) })
    await see()
    page.run(await compiled({ ...TITLE, 'src/views/sizes.json': '{ "small": "XS" }' }))
    expect([await see(), errors]).toEqual([['mine,motto,hello', 'cart 3XS!', STOCK[2]], []])
  })

  it('says so where the preview came after a module had run', async () => {
    const { page, see, errors } = await visit(shop)
    page.run(previewScript(shop.manifest))
    page.run(await compiled(TITLE))
    expect([await see(), errors]).toEqual([STOCK, [expect.stringContaining('ran before the preview began')]])
  })

  it('has a first load that does not grow with the exposed modules of lazy pages', async () => {
    const sizeWith = async (count) => {
      const build = await bundler.build(appWith(count), { options })
      return gzipSync(build.scripts.map(build.read).join()).length
    }
    expect((await sizeWith(100)) - (await sizeWith(10))).toBeLessThan(40)
  })

  it('lets an option that is given win', async () => {
    const given = { live: true, sources: false, manifest: 'overrides.manifest.json' }
    const build = await bundler.build(createProject(SHOP), { options: { ...options, ...given } })
    expect(existsSync(join(build.root, '.overrides'))).toBe(false)
    expect(build.manifest.modules['src/views/title'].source).toBeUndefined()
    const { app } = await visit(build, { then: [await scriptFor(TITLE, build.manifest)] })
    expect(app.home()).toBe('mine,motto,hello')
  })
})

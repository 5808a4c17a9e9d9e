// With `lazyTable`, scripts bring the rows of the lazy modules that they import.
import { gzipSync } from 'node:zlib'
import { beforeAll, describe, expect, it } from 'vitest'
import { ejectAll, scriptFor } from '../compiler/support.js'
import { createPage } from '../support/page.js'
import { createProject } from '../support/project.js'
import { rows } from '../support/rows.js'

const options = { expose: 'src/views/**', lazyTable: true, sources: true }

const SHOP = {
  'src/index.js': `const views = { a: () => import('./views/a.js'), b: () => import('./views/b.js'), c: () => import('./views/c.js') }
    globalThis.app = async (name) => (await views[name]()).view()`,
  'src/views/a.js': `import { own } from '../lib/own.js'
    import { first } from '../lib/both.js'
    import * as whole from '../lib/whole.js'
    import data from '../lib/data.json'
    import '../lib/effect.js'
    export const view = () => [own(), first(), Object.keys(whole), data.size, globalThis.effect].join()`,
  'src/views/b.js': `import { second } from '../lib/both.js'
    import { far } from '../lib/far.js'
    import legacy from '../lib/legacy.cjs'
    export const view = () => [second(), far(), legacy()].join()`,
  'src/views/c.js': "import { third } from '../lib/both.js'\nexport const view = () => third()",
  'src/lib/own.js': "export const own = () => 'own'",
  'src/lib/both.js': "export const first = () => 'first', second = () => 'second', third = () => 'third'",
  'src/lib/whole.js': 'export const member = 1',
  'src/lib/data.json': '{ "size": 3 }',
  'src/lib/effect.js': "globalThis.effect = 'effect'",
  'src/lib/far.js': "export const far = () => 'far'",
  'src/lib/legacy.cjs': "module.exports = () => 'legacy'",
}
const STOCK = ['own,first,member,3,effect', 'second,far,legacy', 'third']

const FAR_FORK = {
  'src/views/a.js': `import { first, second, third } from '../lib/both.js'
    import { far } from '../lib/far.js'
    import legacy from '../lib/legacy.cjs'
    export const view = () => [first(), second(), third(), far(), legacy()].join()`,
}

/** Resolves once the script has applied or been refused. */
async function visit(build, script, when = 'late') {
  const page = createPage()
  const errors = []
  const ended = new Promise((resolve) => {
    page.run('globalThis.__overrides__ = []')
    page.global.__overrides__.push([
      build.manifest.namespace,
      (runtime) => {
        runtime.on('change', resolve)
        runtime.on('error', (error) => resolve(errors.push(error.message)))
      },
    ])
  })
  if (when === 'early') page.run(script)
  const { app } = await page.load(build)
  if (when === 'late') page.run(script)
  await ended
  return { app, errors, runtime: page.runtime }
}

const allViews = async (app) => [await app('a'), await app('b'), await app('c')]

function appWith(count) {
  const parts = [...Array(count).keys()]
  return createProject({
    'src/index.js': "globalThis.app = () => import('./views/a.js')",
    'src/views/a.js': `${parts.map((n) => `import { part${n} } from '../parts/${n}.js'`).join('\n')}
      export const view = () => [${parts.map((n) => `part${n}()`)}]`,
    ...Object.fromEntries(
      parts.map((n) => [`src/parts/${n}.js`, `export const part${n} = () => Date.now() + ${n}`]),
    ),
  })
}

describe.each(rows)('$name', (bundler) => {
  let shop
  beforeAll(async () => {
    shop = await bundler.build(createProject(SHOP), { options })
  })

  it('has a first load that does not grow with what lazy modules import', async () => {
    const sizeWith = async (count) => {
      const build = await bundler.build(appWith(count), { options })
      return gzipSync(build.scripts.map(build.read).join()).length
    }
    expect((await sizeWith(100)) - (await sizeWith(1))).toBeLessThan(25)
  })

  it.each(['early', 'late'])('runs unchanged forks that come %s', async (when) => {
    const { app, errors, runtime } = await visit(
      shop,
      await scriptFor(ejectAll(shop.manifest), shop.manifest),
      when,
    )
    expect(await allViews(app)).toEqual(STOCK)
    expect(runtime.list().map(({ overridden }) => overridden)).toEqual([true, true, true])
    expect(errors).toEqual([])
  })

  it.each(['early', 'late'])("fetches other views' imports for a fork that comes %s", async (when) => {
    const { app, errors } = await visit(shop, await scriptFor(FAR_FORK, shop.manifest), when)
    expect(await app('a')).toBe('first,second,third,far,legacy')
    expect(errors).toEqual([])
  })

  it('fetches one for an import() in a fork', async () => {
    const fork = `export const view = async () =>
      (await import('../lib/far.js')).far() + (await import('../lib/legacy.cjs')).default()`
    const { app } = await visit(shop, await scriptFor({ 'src/views/c.js': fork }, shop.manifest))
    expect(await app('c')).toBe('farlegacy')
  })

  it('takes a script from an earlier release only while the modules that it names import the same', async () => {
    const later = await bundler.build(
      createProject({
        ...SHOP,
        'src/views/b.js': "import { second } from '../lib/both.js'\nexport const view = () => second()",
        'src/views/c.js': SHOP['src/views/c.js'].replace('third()', "third() + '!'"),
      }),
      { options },
    )
    const fits = { 'src/views/c.js': SHOP['src/views/c.js'].replace('third()', "third() + '?'") }
    expect(await (await visit(later, await scriptFor(fits, shop.manifest))).app('c')).toBe('third?')

    const { app, errors } = await visit(later, await scriptFor(FAR_FORK, shop.manifest))
    expect(errors).toEqual([expect.stringContaining('"src/lib/far" is missing')])
    expect(await app('a')).toBe(STOCK[0])
  })

  it('is another release than the build without it, which takes its scripts', async () => {
    const listed = await bundler.build(createProject(SHOP), { options: { ...options, lazyTable: false } })
    expect(listed.manifest.release).not.toBe(shop.manifest.release)
    const { app } = await visit(listed, await scriptFor(FAR_FORK, shop.manifest))
    expect(await app('a')).toBe('first,second,third,far,legacy')

    const { errors } = await visit(shop, await scriptFor(FAR_FORK, listed.manifest))
    expect(errors).toEqual([expect.stringContaining("Compile them against this release's manifest")])
  })
})

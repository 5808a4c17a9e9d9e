// Formats, entries, maps and errors: what the conformance suite's one build does not show.
import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { TraceMap, originalPositionFor } from '@jridgewell/trace-mapping'
import { describe, expect, it } from 'vitest'
import { compile } from '../../dist/compiler.js'
import { bundlers } from '../support/bundlers.js'
import { buildFixture, fixtures } from '../support/fixtures.js'
import { createPage, exporting, openPage } from '../support/page.js'
import { copyFixture, createProject, writeFiles } from '../support/project.js'

const rows = bundlers.filter(({ hasRegistry }) => !hasRegistry)
const named = (name) => rows.find((row) => row.name === name)
const options = { expose: 'src/views/**', ignoreCopies: true }
const chunksOf = (build) => build.output.filter(({ type }) => type === 'chunk')

describe.each(rows)('$name', (bundler) => {
  const tiny = (files, settings) => bundler.build(createProject(files), { options, ...settings })

  it.each(['iife', 'cjs'])('overrides initial and lazy modules in %s output', async (format) => {
    const build = await buildFixture(bundler, 'shop', { format })
    const saying = (view, text) => ({ [build.id(`src/views/${view}`)]: exporting({ default: () => text }) })
    const { app, runtime } = await openPage(build, (early) => early.override(saying('card', 'early')))
    expect([app.copied(), await app.checkout()]).toEqual(['early', 'pay for early by 3 days on'])
    await runtime.override({ ...saying('card', 'late'), ...saying('checkout', 'free') })
    expect([app.frame(), await app.checkout()]).toEqual(['[late]', 'free'])
    await runtime.restore()
    expect(await app.checkout()).toBe('pay for cake $2 day 1 by 3 days on')
  })

  it('keeps the chunks that the app has without the plugin, and reports no cycle of its own making', async () => {
    const root = copyFixture('shop')
    const [without, build] = [
      await bundler.build(root, { options: false }),
      await bundler.build(root, { options: fixtures.shop }),
    ]
    expect(
      chunksOf(build)
        .map(({ name }) => name)
        .sort(),
    ).toEqual(
      chunksOf(without)
        .map(({ name }) => name)
        .sort(),
    )
    expect(build.cycles).toEqual(without.cycles)
  })

  it('runs several entries on one runtime, and says what only another entry has', async () => {
    const entry = (
      name,
    ) => `import { both } from './views/both.js'; import { ${name} } from './views/${name}.js'
      globalThis.${name} = () => both + ${name}`
    const build = await tiny(
      {
        'src/a.js': entry('a'),
        'src/b.js': entry('b'),
        ...Object.fromEntries(
          ['a', 'b', 'both'].map((name) => [`src/views/${name}.js`, `export const ${name} = '${name}'`]),
        ),
      },
      { entry: { a: 'src/a.js', b: 'src/b.js' } },
    )
    const page = await openPage(build)
    expect(() => page.runtime.require(build.id('src/views/b'))).toThrow(/not in a loaded chunk/)
    await page.runtime.override({
      [build.id('src/views/both')]: exporting({ both: '+' }),
      [build.id('src/views/b')]: exporting({ b: 'mine' }),
    })
    await page.load(build, build.entries.b)
    expect([page.global.a(), page.global.b(), page.global.__overrides__.runtimes.length]).toEqual([
      '+a',
      '+mine',
      1,
    ])
  })

  describe('an early override that imports what the bundle has yet to run', () => {
    const files = {
      'src/index.js': `import { first } from './views/first.js'; import { second } from './views/second.js'
        globalThis.app = { atStart: first(), now: () => first(), second }`,
      'src/views/first.js': "export const first = () => 'stock'",
      'src/views/second.js':
        "import { word } from '../word.js'; log.push('second'); export const second = word",
      'src/word.js': "export const word = String('word')",
    }
    const run = async (source) => {
      const build = await tiny(files)
      const { script } = await compile(
        {
          'src/views/first.js': `import { second } from './second.js'; import { word } from '../word.js'\n${source}`,
        },
        { manifest: build.manifest },
      )
      const page = createPage()
      page.run(script)
      return page.load(build)
    }

    it.each([
      ['inside a function', 'export const first = () => second + word'],
      ['as it loads', 'const text = second + word; export const first = () => text'],
    ])('is in force before the entry runs, when it reads that %s', async (_, source) => {
      const { app, log, consoleErrors } = await run(source)
      expect([app.atStart, app.now(), log, consoleErrors]).toEqual(['wordword', 'wordword', ['second'], []])
    })
  })

  it('lets a boot script apply overrides before it loads the app, without starting the app', async () => {
    const build = await tiny({
      'src/index.js': "globalThis.boot = () => import('./app.js')",
      'src/app.js':
        "import { b } from './views/b.js'; import { a } from './views/a.js'; log.push('app ' + a + b)",
      'src/views/a.js': "export const a = 'a'",
      'src/views/b.js': "export const b = 'b'",
    })
    const { script } = await compile(
      { 'src/views/a.js': "import { b } from './b.js'; export const a = b.toUpperCase()" },
      { manifest: build.manifest },
    )
    const page = await openPage(build)
    page.run(script)
    await page.settle()
    expect(page.log).toEqual([])
    await page.global.boot()
    expect(page.log).toEqual(['app Bb'])
  })

  it('does not deadlock when an exposed module awaits a chunk at its top level', async () => {
    const build = await tiny({
      'src/index.js': "import { text } from './views/waiting.js'; globalThis.app = text",
      'src/views/waiting.js': "export const { text } = await import('./lazy.js')",
      'src/views/lazy.js': "export const text = 'arrived'",
    })
    expect((await openPage(build)).app).toBe('arrived')
  })

  it('maps a line of an exposed module to its place, and renames a chunk when its table changes', async () => {
    const isPlain = bundler.name === 'Rollup'
    const card = `src/views/card.${isPlain ? 'js' : 'ts'}`
    const root = createProject({
      'src/index.js': `import { fail } from '../${card}'; globalThis.app = [fail, () => import('./views/lazy.js')]`,
      [card]: `${isPlain ? '' : 'enum Kind { One }'}\nexport let n = 0\nexport function fail() {\n  n++\n  throw new Error('here')\n}`,
      'src/views/lazy.js': 'export default 1',
    })
    const settings = { options, output: { sourcemap: true, entryFileNames: '[hash].js' } }
    const build = await bundler.build(root, settings)
    const lines = build.read(build.scripts[0]).split('\n')
    const line = lines.findIndex((text) => /here["`']/.test(text))
    const map = new TraceMap(readFileSync(join(build.folder, `${build.scripts[0]}.map`), 'utf8'))
    const place = originalPositionFor(map, { line: line + 1, column: lines[line].search(/here["`']/) })
    expect(place).toMatchObject({ source: expect.stringContaining(card), line: 5 })

    // Only the release changes, as the comment is not in the output.
    writeFiles(root, { 'src/views/lazy.js': 'export default 1 // edited' })
    expect((await bundler.build(root, settings)).scripts).not.toEqual(build.scripts)
  })

  it('lets overrides import an external, which stays external', async () => {
    const build = await tiny(
      {
        'src/index.js': "import { a } from './views/a.js'; globalThis.app = () => a",
        'src/views/a.js': "import { word } from 'outside'; export const a = word",
      },
      { format: 'iife', input: { external: ['outside'] }, output: { globals: { outside: 'outside' } } },
    )
    const page = createPage()
    page.global.outside = { word: 'out' }
    await page.load(build)
    page.run(
      (
        await compile(
          { 'src/views/a.js': "import { word } from 'outside'; export const a = word + '!'" },
          { manifest: build.manifest },
        )
      ).script,
    )
    expect(page.app()).toBe('out!')
  })

  it("keeps a compiled override's mutated export live", async () => {
    const build = await tiny({
      'src/index.js': "import { n, bump } from './views/a.js'; globalThis.app = () => (bump(), n)",
      'src/views/a.js': 'export let n = 0; export const bump = () => n++',
    })
    const page = await openPage(build)
    const folder = { 'src/views/a.js': 'export let n = 10; n *= 2; export const bump = () => (n += 5)' }
    page.run((await compile(folder, { manifest: build.manifest })).script)
    expect([page.app(), page.app()]).toEqual([25, 30])
  })

  it('works from a CommonJS config', async () => {
    const overrides = createRequire(import.meta.url)(`../../dist/${bundler.entryPoint}.cjs`)
    const file = `src/views/a.${bundler.name === 'Rollup' ? 'js' : 'ts'}`
    const root = createProject({
      'src/index.js': `import a from '../${file}'; globalThis.app = () => a`,
      [file]: 'export default 1',
    })
    const build = await bundler.build(root, {
      options: false,
      plugins: [overrides({ ...options, context: root })],
    })
    const { app, runtime } = await openPage(build)
    await runtime.override({ [build.id('src/views/a')]: exporting({ default: 2 }) })
    expect(app()).toBe(2)
  })

  it('says once that a `shared` package is missing, and names no generated module', async () => {
    const { errors } = await tiny(
      { 'src/index.js': "import './views/a.js'", 'src/views/a.js': 'export default 1' },
      { options: { ...options, shared: 'raect' }, allowErrors: true },
    )
    expect(errors.join().match(/"raect" is in the `shared` option/g)).toHaveLength(1)
    expect(errors.join()).not.toContain('overrides-head')
  })

  it('builds with a warning when `expose` matches nothing', async () => {
    const build = await tiny({ 'src/index.js': "globalThis.app = () => 'stock'" })
    expect([(await openPage(build)).app(), build.warnings]).toEqual([
      'stock',
      [expect.stringContaining('matches no')],
    ])
  })

  it('builds when another plugin loads an exposed module only to look at it', async () => {
    const root = createProject({
      'src/index.js': "import './views/a.js'",
      'src/views/a.js': '',
      'src/views/b.js': 'export default 1',
    })
    const looking = {
      name: 'looking',
      async transform(_, id) {
        if (id.endsWith('src/index.js')) await this.load({ id: join(root, 'src/views/b.js') })
      },
    }
    const build = await bundler.build(root, { options, plugins: [looking] })
    expect(Object.keys(build.manifest.modules)).toEqual(['src/views/a'])
  })

  it('says that `flush` is not for this bundler', async () => {
    const { runtime } = await openPage(
      await tiny({ 'src/index.js': "import './views/a.js'", 'src/views/a.js': 'export default 1' }),
    )
    expect((await runtime.flush()).error.message).toMatch(/Only webpack and Rspack/)
  })
})

describe('Rollup refuses to expose', () => {
  async function errorOf(files) {
    const [{ rollup }, { default: overrides }] = await Promise.all([
      import('rollup'),
      import('../../dist/rollup.js'),
    ])
    const root = createProject(files)
    const plugins = [overrides({ ...options, context: root })]
    return rollup({ input: join(root, 'src/index.js'), plugins, onLog() {} }).catch(({ message }) => message)
  }

  it.each([
    [
      'CommonJS that no plugin converts',
      'a.js',
      'module.exports = 1',
      /src\/views\/a.js cannot be exposed: it is CommonJS.*plugin-commonjs/,
    ],
    [
      'TypeScript that no plugin compiles',
      'a.ts',
      '\nexport const a: number = 1',
      /src\/views\/a.ts cannot be exposed: it is not JavaScript.*line 2/,
    ],
  ])('%s', async (_, file, source, message) => {
    expect(
      await errorOf({ 'src/index.js': `import './views/${file}'`, [`src/views/${file}`]: source }),
    ).toMatch(message)
  })

  it('a module of a cycle that it would take out of its order', async () => {
    const error = await errorOf({
      'src/index.js': "await import('./views/a.js')",
      'src/views/a.js': "import './b.js'",
      'src/views/b.js': "import './a.js'",
    })
    expect(error).toMatch(
      /src\/views\/a.js cannot be exposed: it is in an import cycle, and src\/index.js has/,
    )
  })
})

it('says why when another plugin and this one wait for each other on Rollup', () => {
  const root = createProject({
    'src/index.js': "import 'listing'",
    'src/views/a.js': 'export default 1',
    'build.mjs': `import { resolve } from 'node:path'
      import { rollup } from 'rollup'
      import overrides from ${JSON.stringify(new URL('../../dist/rollup.js', import.meta.url))}
      const listing = {
        name: 'listing',
        resolveId: (id) => (id === 'listing' ? id : null),
        async load(id) {
          if (id !== 'listing') return null
          const { importedIds } = await this.load({ id: resolve('src/views/a.js'), resolveDependencies: true })
          await Promise.all(importedIds.map((id) => this.load({ id })))
          return ''
        },
      }
      await rollup({ input: 'src/index.js', plugins: [listing, overrides({ expose: 'src/views/**' })] })`,
  })
  const { status, stderr } = spawnSync(process.execPath, ['build.mjs'], { cwd: root, encoding: 'utf8' })
  expect([status, stderr]).toEqual([1, expect.stringContaining('The build is waiting for "listing"')])
})

it("gives the same output from Rollup's cache as from a cold build, after an edit", async () => {
  const root = copyFixture('shop')
  const { cache } = (await named('Rollup').build(root, { options: fixtures.shop })).output
  writeFiles(root, {
    'src/views/badge.js': "import { secret } from '../money.js'\nexport const Badge = secret",
  })
  const codeOf = async (input) =>
    chunksOf(await named('Rollup').build(root, { options: fixtures.shop, input, minify: false })).map(
      ({ code }) => code,
    )
  expect(cache.modules.length).toBeGreaterThan(20)
  expect(await codeOf({ cache })).toEqual(await codeOf({}))
})

it('finds an exposed module that only an injected import leads to, on Rolldown', async () => {
  const root = createProject({
    'src/index.js': "import './leaf.js'",
    'src/leaf.js': 'globalThis.app = () => brand',
    'src/views/brand.js': "export default 'stock'",
  })
  const slow = { name: 'slow', resolveId: (id) => sleep(id.endsWith('brand.js') ? 100 : 0, null) }
  const input = { transform: { inject: { brand: join(root, 'src/views/brand.js') } } }
  const build = await named('Rolldown').build(root, { options, input, plugins: [slow] })
  const { app, runtime } = await openPage(build)
  await runtime.override({ [build.id('src/views/brand')]: exporting({ default: 'mine' }) })
  expect(app()).toBe('mine')
})

it('calls no JavaScript hook for an unexposed module on Rolldown', async () => {
  const { default: overrides } = await import('../../dist/rolldown.js')
  const root = copyFixture('shop')
  const seen = new Set()
  const spy = {
    name: 'spy',
    options: {
      order: 'post',
      handler({ plugins }) {
        const { resolveId, load, transform } = plugins.find(({ name }) => name === 'unplugin-overrides')
        for (const hook of [resolveId, load, transform]) {
          const { handler } = hook
          hook.handler = function (...values) {
            seen.add(values[hook === transform ? 1 : 0])
            return handler.apply(this, values)
          }
        }
      },
    },
  }
  const plugins = [overrides({ ...fixtures.shop, context: root }), spy]
  await named('Rolldown').build(root, { options: false, plugins })
  const files = [...seen].filter((id) => id.startsWith(root) && !id.includes('/src/views/'))
  expect([files, seen.has(join(root, 'src/views/card.js'))]).toEqual([[join(root, 'src/index.js')], true])
})

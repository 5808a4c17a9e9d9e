import { execFileSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { parse } from 'acorn'
import { describe, expect, it } from 'vitest'
import { rspack, webpackLikes } from '../support/bundlers.js'
import { buildFixture } from '../support/fixtures.js'
import { createPage, exporting, openPage } from '../support/page.js'
import { writeFiles } from '../support/project.js'
import { expectSwap, options, script, smallApp, swap } from './small-app.js'

const entryFor = (name) =>
  `import { SIZE, text } from './views/view'\nglobalThis.${name} = () => text() + ' ' + SIZE`
const lazyEntry =
  "globalThis.app = () => import('./views/view').then((view) => view.text() + ' ' + view.SIZE)"
const node = (folder, code) =>
  execFileSync(process.execPath, ['--input-type=module', '-e', code], {
    cwd: folder,
    encoding: 'utf8',
  }).trim()

describe.each(webpackLikes)('$name', (bundler) => {
  const twoEntries = { main: './src/index.js', second: './src/second.js' }

  it.each([
    ['a runtime each', twoEntries, {}],
    ['a runtime chunk each', twoEntries, { runtimeChunk: true }],
    ['one runtime chunk', twoEntries, { runtimeChunk: 'single' }],
    ['splitChunks', twoEntries, { runtimeChunk: 'single', splitChunks: { chunks: 'all', minSize: 0 } }],
    ['splitChunks and a runtime each', twoEntries, { splitChunks: { chunks: 'all', minSize: 0 } }],
    ['dependOn', { main: './src/index.js', second: { import: './src/second.js', dependOn: 'main' } }, {}],
  ])('swaps a module for two entries with %s, early and late', async (_, entry, optimization) => {
    const build = await bundler.build(smallApp({ 'src/second.js': entryFor('second') }), {
      options,
      entry,
      config: { optimization },
    })
    const files = [...new Set(Object.values(build.entries).flat())]
    const late = await createPage().load(build, files)
    await expectSwap(late, build)
    expect(late.global.second()).toBe('not stock 3')

    const early = createPage()
    early.run(await swap(build))
    await early.load(build, files)
    expect([early.app(), early.global.second(), early.consoleErrors]).toEqual([
      'not stock 3',
      'not stock 3',
      [],
    ])
  })

  it.runIf(bundler.entryPoint === 'webpack').each([
    ['stays inlined', '', false],
    [
      'is a factory when the app reads the factories',
      'globalThis.ids = Object.keys(__webpack_modules__)',
      true,
    ],
  ])('swaps a module under an entry that %s', async (_, more, isFactory) => {
    const source = `${entryFor('app')}\nglobalThis.stack = new Error().stack\n${more}`
    const build = await bundler.build(smallApp({ 'src/index.js': source }), {
      options,
      config: { optimization: { minimize: false } },
    })
    const page = await openPage(build)
    expect(page.global.stack.includes('__webpack_require__')).toBe(isFactory)
    await expectSwap(page, build)
  })

  it.each([['web'], [['web', 'es5']]])(
    'lets an override import many names through a barrel, for %j',
    async (target) => {
      const names = [...'abcdefg']
      const imports = `import { ${names} } from '../letters'\n`
      const root = smallApp({
        'src/views/view.js': `${imports}export var SIZE = 3\nexport function text() { return ${names.join(' + ')} }`,
        'src/letters/index.js': names.map((name) => `export { ${name} } from './${name}'`).join('\n'),
        ...Object.fromEntries(
          names.map((name) => [`src/letters/${name}.js`, `export var ${name} = String('${name}')`]),
        ),
      })
      const build = await bundler.build(root, { options, config: { target } })
      const page = await openPage(build)
      page.run(
        await script(build, {
          'src/views/view.js': `${imports}export const text = () => ${names.toReversed().join(' + ')}`,
        }),
      )
      expect([page.app(), page.consoleErrors]).toEqual(['gfedcba 3', []])
    },
  )

  it('swaps an entry that is exposed itself', async () => {
    const root = smallApp({ 'src/index.js': "globalThis.app = () => 'stock'" })
    const build = await bundler.build(root, { options: { expose: 'src/index.js' } })
    const page = createPage()
    page.run(await script(build, { 'src/index.js': "globalThis.app = () => 'mine'" }))
    expect((await page.load(build)).app()).toBe('mine')
  })

  it('adds no runtime to an entry that has no exposed module', async () => {
    const build = await bundler.build(smallApp({ 'src/second.js': 'log.push(1)' }), {
      options,
      entry: twoEntries,
    })
    expect([
      build.read('main.js').includes('__overrides__'),
      build.read('second.js').includes('__overrides__'),
    ]).toEqual([true, false])
  })

  it('starts an exposed entry once', async () => {
    const root = smallApp({ 'src/index.js': `log.push('entry')\n${entryFor('app')}` })
    const build = await bundler.build(root, { options: { expose: 'src/**' } })
    const page = await openPage(build)
    await expectSwap(page, build)
    await page.runtime.invalidate()
    expect(page.log).toEqual(['entry'])
  })

  it('loads the chunks that lead to a nested lazy module', async () => {
    const root = smallApp({
      'src/index.js': "import './views/home'; globalThis.app = () => import('./outer')",
      'src/views/home.js': 'export default 1',
      'src/outer.js':
        "import { word } from './words'; export const inner = () => [word, import('./views/view')]",
    })
    const build = await bundler.build(root, { options })
    const { runtime } = await openPage(build)
    expect((await runtime.require.load(build.id('src/views/view'))).text()).toBe('stock')
  })

  it('serves an array of configs from one plugin instance', async () => {
    const first = await bundler.configure(smallApp(), { options })
    const other = smallApp({ 'package.json': '{ "name": "admin" }' })
    const second = { ...(await bundler.configure(other, { options: false })), plugins: first.plugins }
    const compiler = (await bundler.load())([first, second])
    const { stats } = await new Promise((resolve, reject) =>
      compiler.run((error, result) => (error ? reject(error) : resolve(result))),
    )
    const builds = stats.map((each) => bundler.result(each))
    expect(builds.map(({ manifest }) => manifest.namespace)).toEqual(['shop', 'admin'])
    for (const build of builds) await expectSwap(await openPage(build), build)
  })

  it('gives a second config in the same folder a manifest of its own, and says so', async () => {
    const first = await bundler.configure(smallApp(), { options })
    const compiler = (await bundler.load())([
      first,
      { ...first, output: { ...first.output, filename: 'other.js' } },
    ])
    const result = await new Promise((resolve) =>
      compiler.run((error, stats) => resolve(error?.message ?? stats.toString('errors-warnings'))),
    )
    expect(result).toMatch(/another configuration[^]*`manifest`/)
    expect(readdirSync(first.output.path).sort()).toEqual([
      'main.js',
      'other.js',
      'overrides.manifest.2.json',
      'overrides.manifest.json',
    ])
  })

  it.each([
    false,
    'natural',
    'named',
    'deterministic',
    'hashed',
    ...(bundler.entryPoint === 'webpack' ? ['size'] : ['compact-hashed']),
  ])('keeps its IDs with moduleIds: %s', async (moduleIds) => {
    const config = { optimization: { moduleIds, minimize: false } }
    const build = await bundler.build(smallApp({ 'src/index.js': lazyEntry }), { options, config })
    await expectSwap(await openPage(build), build)
  })

  it("leaves the user's own chunk IDs, and refuses one that reads as overrides", async () => {
    const root = smallApp({ 'src/index.js': "import(/* webpackChunkName: 'overrides' */ './views/view')" })
    const build = await bundler.build(root, {
      options,
      config: { optimization: { chunkIds: 'named' } },
      allowErrors: true,
    })
    expect(build.errors).toEqual([expect.stringContaining('A chunk has the ID "overrides"')])
  })

  it.runIf(bundler.entryPoint === 'webpack')('says so when another plugin takes an ID back', async () => {
    const renumber = (compilation) =>
      compilation.hooks.optimizeModuleIds.tap('renumber', (modules) =>
        [...modules].forEach((module, index) => compilation.chunkGraph.setModuleId(module, index)),
      )
    const plugins = [{ apply: (compiler) => compiler.hooks.compilation.tap('renumber', renumber) }]
    const build = await bundler.build(smallApp(), { options, config: { plugins }, allowErrors: true })
    expect(build.errors).toEqual([expect.stringContaining('Another plugin changed the ID of src/')])
  })

  it.each([true, false])('writes ES5 for an ES5 target, with minimize: %s', async (minimize) => {
    const root = smallApp({
      'src/index.js':
        "globalThis.app = function () { return import('./views/view').then(function (view) { return view.text() + ' ' + view.SIZE }) }",
    })
    const build = await bundler.build(root, {
      options,
      config: { target: ['web', 'es5'], optimization: { minimize } },
    })
    for (const file of readdirSync(build.folder).filter((name) => name.endsWith('.js')))
      parse(build.read(file), { ecmaVersion: 5 })
    await expectSwap(await openPage(build), build)
  })

  it.each([
    [
      'CommonJS',
      { target: 'node', output: { filename: '[name].cjs', chunkFilename: '[id].cjs' } },
      'main.cjs',
    ],
    [
      'ES module',
      { target: 'node20', output: { module: true }, experiments: { outputModule: true } },
      'main.mjs',
    ],
  ])('swaps a lazy module that imports a built-in, in %s output for Node', async (_, config, file) => {
    const view = (word) => `import { basename } from 'node:path'; import * as os from 'node:os'
      export const SIZE = 3, text = () => basename('/a/${word}') + os.EOL.trim()`
    const build = await bundler.build(
      smallApp({ 'src/index.js': lazyEntry, 'src/views/view.js': view('stock') }),
      { options, config },
    )
    writeFiles(build.folder, { 'custom.cjs': await script(build, { 'src/views/view.js': view('mine') }) })
    const code = `await import('./${file}'); const before = await app(); await import('./custom.cjs'); console.log(before, await app())`
    expect(node(build.folder, code)).toBe('stock 3 mine 3')
  })

  it.each([
    [
      'umd',
      { output: { library: { type: 'umd' }, globalObject: 'this', filename: 'lib.cjs' } },
      "(await import('./lib.cjs')).default",
    ],
    [
      'commonjs2',
      { output: { library: { type: 'commonjs2' }, filename: 'lib.cjs' } },
      "(await import('./lib.cjs')).default",
    ],
    [
      'module',
      {
        output: { module: true, library: { type: 'module' }, filename: 'lib.mjs' },
        experiments: { outputModule: true },
      },
      "await import('./lib.mjs')",
    ],
  ])('swaps a module inside a %s library', async (_, config, load) => {
    const root = smallApp({
      'src/index.js':
        "import { SIZE, text } from './views/view'\nexport const app = () => text() + ' ' + SIZE",
    })
    const build = await bundler.build(root, { options, config: { target: 'node20', ...config } })
    writeFiles(build.folder, { 'custom.cjs': await swap(build) })
    const code = `const lib = ${load}; const before = lib.app(); await import('./custom.cjs'); console.log(before, lib.app())`
    expect(node(build.folder, code)).toBe('stock 3 not stock 3')
  })

  it('swaps a module in a DLL and in its user, which both have a src/index.js', async () => {
    const vendor = smallApp({ 'package.json': '{ "name": "vendor" }', 'src/index.js': entryFor('vendor') })
    const manifest = join(vendor, 'dll.json')
    const dll = await bundler.build(vendor, {
      options,
      entry: ['./src/index.js'],
      config: ({ DllPlugin }) => ({
        output: { library: 'dll' },
        plugins: [new DllPlugin({ name: 'dll', path: manifest })],
      }),
    })
    const user = await bundler.build(
      smallApp({ 'src/index.js': `import 'vendor/src/index.js'\n${entryFor('app')}` }),
      {
        options,
        config: ({ DllReferencePlugin }) => ({
          plugins: [new DllReferencePlugin({ manifest, scope: 'vendor' })],
        }),
      },
    )
    const page = await (await createPage().load(dll)).load(user)
    await expectSwap(page, user)
    await expectSwap(page, dll, page.global.vendor)
  })
})

it("swaps modules with Rspack's own runtime names", async () => {
  const build = await buildFixture(rspack, 'shop', { config: { experiments: { runtimeMode: 'rspack' } } })
  const { app, runtime } = await openPage(build)
  expect(app.overrides).toBe(runtime)
  await runtime.override({ [build.id('src/views/card')]: exporting({ default: () => 'mine' }) })
  expect([app.grid(), (await runtime.require.load(build.id('src/views/checkout'))).default()]).toEqual([
    '3 x mine from $1',
    'pay for mine by 3 days on',
  ])
})

it('has every exposed module in the release when `rspack dev` asks for lazy compilation', async () => {
  const tools = await rspack.load()
  const compiler = tools(
    await rspack.configure(smallApp({ 'src/index.js': lazyEntry }), { options, mode: 'development' }),
  )
  compiler.options.lazyCompilation = { imports: true, entries: false }
  tools.lazyCompilationMiddleware(compiler)
  const build = rspack.result(await new Promise((resolve) => compiler.run((_, stats) => resolve(stats))))
  await expectSwap(await openPage(build), build)
})

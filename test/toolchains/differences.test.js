// Where a build with the plugin could differ from one without, it either does not or says so.
import HtmlWebpackPlugin from 'html-webpack-plugin'
import { describe, expect, it } from 'vitest'
import { compile } from '../../dist/compiler.js'
import { ejectAll } from '../compiler/support.js'
import { rspack, webpack, webpackLikes } from '../support/bundlers.js'
import { exporting, openPage, plain } from '../support/page.js'
import { createProject } from '../support/project.js'

const options = { expose: ['src/**', '!src/index.js', '!**/unexposed.js'], ignoreCopies: true }
const ours = ({ warnings }) => warnings.filter((text) => text.includes('[unplugin-overrides]'))

describe.each(webpackLikes)('$name', (bundler) => {
  it('names the modules of each cycle that needs concatenation, and no others', async () => {
    const barrel = "export { page } from './page.js'\nexport { wrap } from './wrap.js'"
    const page = (from) => `import { wrap } from './${from}.js'\nexport const page = wrap()`
    const wrap = 'export function wrap() { return 1 }'
    const root = createProject({
      'src/index.js': ['call/a', 'hidden/unexposed', 'sooner/all', 'safe/all', 'deferred/a']
        .map((name, index) => `import * as m${index} from './${name}.js'; log.push(m${index})`)
        .join('\n'),
      'src/call/a.js':
        "import { pong } from './b.js'\nexport function ping() { return inner() }\nfunction inner() { return pong() }",
      'src/call/b.js': "import { ping } from './a.js'\nexport function pong() {}\nping()",
      'src/hidden/unexposed.js': barrel,
      'src/hidden/page.js': page('unexposed'),
      'src/hidden/wrap.js': wrap,
      'src/sooner/all.js': barrel,
      'src/sooner/page.js': page('all'),
      'src/sooner/wrap.js': `${wrap}\nlog.push('wrap')`,
      'src/safe/all.js': barrel.split('\n').reverse().join('\n'),
      'src/safe/page.js': page('all'),
      'src/safe/wrap.js': `${wrap}\nlog.push('wrap')`,
      'src/deferred/a.js': "import { pong } from './b.js'\nexport function ping() { return () => pong() }",
      'src/deferred/b.js': "import { ping } from './a.js'\nexport function pong() { ping()() }\nping()",
    })
    expect(ours(await bundler.build(root, { options })).sort()).toEqual([
      expect.stringMatching(/As src\/call\/b.js loads, it uses "pong" of src\/call\/a.js.* throws/),
      expect.stringMatching(/As src\/hidden\/page.js loads.* add src\/hidden\/unexposed.js to `expose`/),
      expect.stringMatching(/As src\/sooner\/page.js loads.* src\/sooner\/wrap.js.* runs sooner/),
    ])
  })

  it('sees an early read in a callback, a method or a constructor, and none in what is only stored', async () => {
    const pages = {
      callback: 'export const page = [1].map(() => wrap())',
      named: 'const make = () => wrap()\nexport const page = [1].map(make)',
      helper: 'const now = (work) => work()\nexport const page = now(() => wrap())',
      method: 'const maker = { make() { return wrap() } }\nexport const page = maker.make()',
      instance: 'class Maker { make() { return wrap() } }\nexport const page = new Maker().make()',
      constructed: 'class Page { value = wrap() }\nexport const page = new Page()',
      stored:
        'const later = (work) => () => work()\nexport const page = [later(() => wrap()), { make: () => wrap() }]',
    }
    const files = Object.entries(pages).flatMap(([name, page]) => [
      [`src/${name}/unexposed.js`, "export { page } from './page.js'\nexport { wrap } from './wrap.js'"],
      [`src/${name}/page.js`, `import { wrap } from './unexposed.js'\n${page}`],
      [`src/${name}/wrap.js`, 'export function wrap() { return 1 }'],
    ])
    const index = Object.keys(pages).map(
      (name) => `import * as ${name} from './${name}/unexposed.js'; log.push(${name})`,
    )
    const root = createProject({ ...Object.fromEntries(files), 'src/index.js': index.join('\n') })
    const warned = ours(await bundler.build(root, { options })).map((text) => /As src\/(\w+)/.exec(text)[1])
    expect(warned.sort()).toEqual(['callback', 'constructed', 'helper', 'instance', 'method', 'named'])
  })

  it('warns the author of an override that would put off a side effect behind top-level await', async () => {
    const root = createProject({
      'src/index.js': "import './register.js'\nimport './card.js'\nlog.push('start')",
      'src/register.js': "import './slow.js'\nlog.push('registered')",
      'src/slow.js': 'export const value = await 1',
      'src/card.js':
        "import { value } from './slow.js'\nexport const Card = () => value\nCard.displayName = 'Card'",
    })
    const { manifest } = await bundler.build(root, { options: { ...options, sources: true } })
    const { diagnostics } = await compile(ejectAll(manifest), { manifest })
    expect(diagnostics.map(({ file, code, message }) => [file, code, message])).toEqual(
      ['src/register.js', 'src/slow.js'].map((file) => [
        file,
        'order',
        expect.stringContaining('make it import src/register.js'),
      ]),
    )
  })

  it('swaps a module that a cycle reads early through a barrel, and JSON', async () => {
    const root = createProject({
      'package.json': '{ "name": "shop", "sideEffects": ["./src/index.js"] }',
      'src/index.js': "import { page } from './all.js'\nself.app = () => page",
      'src/all.js': "export { page } from './page.js'\nexport { wrap } from './wrap.js'",
      'src/page.js':
        "import { wrap } from './all.js'\nimport de from './de.json'\nexport const page = wrap(de.yes)",
      'src/wrap.js': 'export const wrap = (text) => `[${text}]`',
      'src/de.json': '{ "yes": "ja" }',
    })
    const build = await bundler.build(root, { options })
    const { app, runtime } = await openPage(build)
    expect([app(), ours(build)]).toEqual(['[ja]', []])
    await runtime.override({ [build.id('src/wrap')]: exporting({ wrap: (text) => `<${text}>` }) })
    expect(app()).toBe('<ja>')
    await runtime.override({ [build.id('src/de.json')]: (module) => void (module.exports = { yes: 'jo' }) })
    expect(app()).toBe('<jo>')
  })

  it('leaves exposed JSON as it is in a child compiler', async () => {
    const root = createProject({
      'src/index.js': "import './de.json'",
      'src/de.json': '{ "yes": "ja" }',
      'page.ejs': "<%= require('./src/de.json').yes %>",
    })
    const plugins = [new HtmlWebpackPlugin({ template: 'page.ejs', inject: false })]
    expect((await bundler.build(root, { options, config: { plugins } })).read('index.html')).toBe('ja')
  })

  it('builds a request that is loaders and a query alone', async () => {
    const root = createProject({
      'src/index.js': "self.app = require('../stamp.cjs?a!?b')",
      'stamp.cjs':
        'module.exports = function () { return `module.exports = "${this.query}${this.resourceQuery}"` }',
    })
    expect((await openPage(await bundler.build(root))).app).toBe('?a?b')
  })

  it('fails for a loader that returns no code, and names it', async () => {
    const root = createProject({
      'src/index.js': "require('../bad.cjs!./a.js')",
      'src/a.js': '',
      'bad.cjs': 'module.exports = () => 42',
    })
    expect((await bundler.build(root, { options, allowErrors: true })).errors.join()).toContain('bad.cjs')
  })

  describe('warns of a collision on the page', () => {
    const warningsOf = async (config, options = {}) =>
      ours(await bundler.build(createProject({ 'src/index.js': 'export const a = 1' }), { options, config }))
    const remote =
      (name) =>
      ({ container }) => ({
        plugins: [
          new (container.ModuleFederationPluginV1 ?? container.ModuleFederationPlugin)({
            name,
            exposes: { './a': './src/index.js' },
          }),
        ],
      })
    const split = (chunkLoadingGlobal) => ({
      optimization: { runtimeChunk: 'single' },
      output: { chunkLoadingGlobal },
    })

    it("for a remote whose default namespace may be another's too", async () => {
      expect(await warningsOf(remote('cart'))).toEqual([
        expect.stringMatching(/remote "cart".*"shop".*`namespace`/),
      ])
      expect(await warningsOf(remote('cart'), { namespace: 'shop' })).toEqual([])
      expect(await warningsOf(remote('shop'))).toEqual([])
    })

    it('for a runtime chunk on a chunk global that other apps may use', async () => {
      expect(await warningsOf(split('chunks'))).toEqual([
        expect.stringMatching(/"main".*runtimeChunk.*"chunks"/),
      ])
      expect(await warningsOf(split('shopChunks'))).toEqual([])
      expect(await warningsOf(split(undefined))).toEqual([])
    })
  })

  it('keeps apart two builds that run at once with one plugin instance', async () => {
    const { default: overrides } = await import(`../../dist/${bundler.entryPoint}.js`)
    const config = { plugins: [overrides(options)] }
    const builds = await Promise.all(
      ['one', 'two'].map((name) => {
        const root = createProject({
          'package.json': `{ "name": "${name}" }`,
          'src/index.js': `import { name } from './${name}.js'\nself.app = name`,
          [`src/${name}.js`]: `export const name = '${name}'`,
        })
        return bundler.build(root, { options: false, config })
      }),
    )
    expect(builds.map(({ manifest }) => [manifest.namespace, ...Object.keys(manifest.modules)])).toEqual([
      ['one', 'src', 'src/one'],
      ['two', 'src', 'src/two'],
    ])
    for (const build of builds) expect((await openPage(build)).app).toBe(build.manifest.namespace)
  })
})

it('gives webpack loaders JSON as JSON, and keeps the syntax tree that one hands over', async () => {
  const root = createProject({
    'src/index.js': "self.app = [require('../count.cjs!./words.json'), require('../tree.cjs!./word.js')]",
    'src/words.json': '{ "yes": "ja", "no": "nein" }',
    'src/word.js': '',
    'src/one.js': "module.exports = 'from the text'",
    'src/two.js': "module.exports = 'from the tree'",
    'count.cjs': `module.exports = function () {
      const done = this.async()
      this.loadModule(this.resourcePath, (error, text) => done(error, String(Object.keys(JSON.parse(text)).length)))
    }`,
    'tree.cjs': `module.exports = function () {
      const text = 'module.exports = require("./one.js")'
      const webpackAST = require('acorn').parse(text.replace('one', 'two'), { ecmaVersion: 2020, ranges: true, locations: true })
      this.callback(null, text, null, { webpackAST })
    }`,
  })
  const build = await webpack.build(root, { options })
  expect(plain((await openPage(build)).app)).toEqual([2, 'from the tree'])
  expect(build.manifest.modules['src/word'].exposed).toBe(true)
})

it('builds on Rspack when loaders import each other’s JSON in a circle', async () => {
  const root = createProject({
    'src/index.js': "self.app = require('../next.cjs!./one.json')",
    'src/one.json': '"./two.json"',
    'src/two.json': '"./one.json"',
    'next.cjs': `module.exports = function (text) {
      const done = this.async()
      this.importModule('../next.cjs!' + JSON.parse(text), {}, (error) => done(null, JSON.stringify(error ? 'circle' : 'fine')))
    }`,
  })
  // The fault was a read of freed memory, which ended about every second build.
  for (let round = 0; round < 6; round++)
    expect((await openPage(await rspack.build(root, { options }))).app).toBe('fine')
})

it("says on Rspack where a strict ES module can see more of JSON's namespace", async () => {
  const root = createProject({
    'src/index.js': "import './whole.mjs'\nimport './only-default.mjs'\nimport './computed.mjs'",
    'src/computed.mjs': 'log.push(import(`./${log[0]}.json`))',
    'src/whole.mjs': "import * as de from './de.json'\nlog.push(de)",
    'src/only-default.mjs':
      "import de from './de.json'\nlog.push(de, import(`./${log[0]}.json`).then((m) => m.default))",
    'src/de.json': '{ "yes": "ja" }',
  })
  expect(ours(await rspack.build(root, { options })).sort()).toEqual([
    expect.stringContaining('src/computed.mjs takes more than `default` of src/de.json'),
    expect.stringContaining('src/whole.mjs takes more than `default` of src/de.json'),
  ])
})

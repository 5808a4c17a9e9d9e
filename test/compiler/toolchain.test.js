import { createRequire } from 'node:module'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { check, compile, eject, formatDiagnostic } from '../../dist/compiler.js'
import { runCli } from '../cli/support.js'
import { readManifest, rspack, webpack, webpackLikes } from '../support/bundlers.js'
import { createPage, openPage, plain } from '../support/page.js'
import { createProject } from '../support/project.js'
import { rolldown, vite } from '../support/rollup-likes.js'
import { withoutSources } from './support.js'

const require = createRequire(import.meta.url)
const options = { expose: 'src/views/**', sources: true }
const said = ({ diagnostics }) => diagnostics.map(formatDiagnostic).join('\n')

/** An app whose `app[name]()` calls the default export of each view. */
function appWith(views, files) {
  const names = Object.keys(views).map((file) => [file.replace(/\..*/, ''), file])
  return createProject({
    'src/index.js':
      names.map(([name, file]) => `import ${name} from './views/${file}'\n`).join('') +
      `globalThis.app = { ${names.map(([name]) => `${name}: () => ${name}()`)} }`,
    ...Object.fromEntries(Object.entries(views).map(([file, source]) => [`src/views/${file}`, source])),
    'node_modules/react/index.js': '',
    'node_modules/react/package.json': '{ "name": "react" }',
    'node_modules/react/jsx-runtime.js':
      'export const jsx = (type, props) => ({ type, ...props }), jsxs = jsx, Fragment = 0',
    ...files,
  })
}

/** What a view gives with a folder's script on the page, and what the compiler said. */
async function run(build, folder, name, settings) {
  const result = await compile(folder, { manifest: withoutSources(build.manifest), ...settings })
  if (!result.ok) return [undefined, said(result)]
  const page = createPage()
  page.run(result.script)
  const value = plain((await page.load(build)).app[name]())
  expect([page.consoleErrors, page.runtime.list().some(({ overridden }) => overridden)]).toEqual([[], true])
  return [value, said(result)]
}
const forkOf = (build, name) => eject(`src/views/${name}`, build).files

async function expectSameFork(build, name, value) {
  expect(plain((await openPage(build)).app[name]())).toEqual(value)
  expect(await run(build, forkOf(build, name), name)).toEqual([value, ''])
}

const EVERYDAY = `
  import * as React from 'react'
  import { type Other } from './other'
  import type { Nothing } from './nothing'
  enum Size { Small = 1 << 2, Large = 'large' }
  interface Props extends Nothing { items?: string[]; 'data-kind'?: 'a' | 'b' }
  abstract class Base<T> { abstract read(): T; static count = 0; #seen = new Set<T>(); has(item: T) { return this.#seen.has(item) } }
  class Cart extends Base<number> { get total() { return 2 ** 3 } read() { return super.has(1) ? 1 : this.total } }
  function* pairs({ first, ...rest }: Record<string, number>) { for (const entry of Object.entries(rest)) yield [first, ...entry] }
  export async function load(url: string) { try { for await (const part of [await fetch?.(url)]) return part ?? null } catch { return \`no \${url}\` } finally { Base.count++ } }
  let node: React.ReactNode | Other
  const raw = String.raw\`a\\nline\`
  const List = ({ items = ['one'], ...props }: Props) => <ul {...props} aria-label="caf&eacute;">{items.map((item) => <li key={item}>{item} &amp; more</li>)}<></></ul>
  if (process.env.NODE_ENV !== 'production') console.warn('only in development')
  export default () => [Size.Small, new Cart().read(), raw, [...pairs({ first: 1, b: 2 })].length, List({}).type]`

const FIELDS = `
  const limit = 100
  class Base { kind = 'base'; set label(text: string) { this.kind = text } }
  class Price extends Base {
    kind: string
    label = 'price'
    total = this.rate * 2
    count = 0;
    ['com' + 'puted'] = limit
    static made = 1
    constructor(private rate2: number, public rate = rate2, count = 5) {
      super()
      this.count = count
    }
  }
  class Plain extends Price { extra = this.total + 1 }
  export default () => { const { kind, total, count, computed, extra } = new Plain(4); return [kind, total, count, computed, extra, Price.made] }`

const script = (loader, settings) => ({
  resolve: { extensions: ['.ts', '.tsx', '.js', '.jsx'] },
  module: { rules: [{ test: /\.[jt]sx?$/, exclude: /node_modules/, loader, options: settings }] },
})
const babel = (plugins, targets = 'chrome 120') =>
  script(require.resolve('babel-loader'), {
    configFile: false,
    plugins,
    presets: [
      ['@babel/preset-env', { targets }],
      ['@babel/preset-react', { runtime: 'automatic' }],
      '@babel/preset-typescript',
    ],
  })
const tsconfig = (compilerOptions) => ({
  'tsconfig.json': JSON.stringify({ compilerOptions: { jsx: 'react-jsx', ...compilerOptions } }),
})
const swc = {
  jsc: {
    target: 'es5',
    parser: { syntax: 'typescript', tsx: true },
    transform: { react: { runtime: 'automatic' } },
  },
}

it.each([
  ['Babel', rspack, { config: babel([], 'ie 11') }],
  ['SWC', rspack, { config: script('builtin:swc-loader', swc) }],
  ['TypeScript', webpack, { config: script(require.resolve('ts-loader'), { transpileOnly: true }) }],
  ['Oxc', vite, { vite: { oxc: { target: 'es2018' } } }],
])('raises no alarm for plain React and TypeScript that %s has lowered', async (_, bundler, settings) => {
  const root = appWith({ 'plain.tsx': EVERYDAY }, tsconfig({ target: 'es2015', module: 'esnext' }))
  const build = await bundler.build(root, { options, ...settings })
  expect(eject('src/views/plain', build).diagnostics).toEqual([])
  await expectSameFork(build, 'plain', [4, 8, 'a\\nline', 1, 'ul'])
})

describe('with Babel plugins', () => {
  const showIf = ({ types }) => ({
    visitor: {
      JSXElement(path) {
        const { attributes } = path.node.openingElement
        const at = attributes.findIndex(({ name }) => name?.name === 'show-if')
        if (at < 0) return
        const choice = types.conditionalExpression(
          attributes.splice(at, 1)[0].value.expression,
          path.node,
          types.nullLiteral(),
        )
        path.replaceWith(path.parentPath.isJSXElement() ? types.jsxExpressionContainer(choice) : choice)
      },
    },
  })
  const marks = ({ template }) => ({
    visitor: {
      Program(path, { filename }) {
        if (filename.includes('named')) path.pushContainer('body', template.ast`Named.displayName = 'Named'`)
        if (filename.includes('filled')) path.unshiftContainer('body', template.ast`import '../polyfill.js'`)
      },
      ImportDeclaration({ node }) {
        if (node.source.value.startsWith('helpers/')) node.source.value = `../${node.source.value}`
        if (node.source.value !== 'tools') return
        const [{ local }] = node.specifiers
        Object.assign(node, template.ast(`import ${local.name} from 'tools/${local.name}.js'`))
      },
    },
  })
  let build
  beforeAll(async () => {
    const views = {
      'card.jsx': 'export default () => <p>\n  <b show-if={1 > 2}>Sold out</b></p>',
      'named.js': 'const Named = () => Object.values(Named)[0]\nexport default Named',
      'taxed.js': "import { tax } from 'helpers/tax'\nexport default () => tax(2)",
      'split.js': "import { double } from 'tools'\nexport default () => double(4)",
      'filled.js': 'export default () => globalThis.isFilled',
    }
    const root = appWith(views, {
      'src/helpers/tax.js': 'export const tax = (amount) => amount * 3',
      'src/polyfill.js': 'globalThis.isFilled = true',
      'node_modules/tools/double.js': 'export default (number) => number * 2',
    })
    build = await rspack.build(root, { options, config: babel([showIf, marks]) })
  })

  it.each([
    ['a rewritten specifier', 'taxed', 6],
    ['a name that is taken from another module', 'split', 8],
    ['an import for side effects', 'filled', true],
  ])('follows %s', (_, name, value) => expectSameFork(build, name, value))

  it('lets any file write a specifier as the app does', async () => {
    const folder = {
      'src/views/named.js':
        "import Named from './named'\nimport { tax } from 'helpers/tax'\nexport default () => [Named(), tax(1)]",
    }
    expect(await run(build, folder, 'named')).toEqual([['Named', 3], ''])
  })

  it.each([
    ['takes out', 'card', /card\.jsx:2:6: warning: .*takes out "show-if".*\n.*--project/],
    ['puts in', 'named', /named\.js:1:1: warning: .*puts in "displayName"/],
  ])('says what a plugin %s, in eject, compile and check', async (_, name, message) => {
    const ejected = eject(`src/views/${name}`, build)
    const manifest = withoutSources(build.manifest)
    for (const result of [
      ejected,
      await compile(ejected.files, { manifest }),
      await check(ejected.files, { manifest }),
    ])
      expect(said(result)).toMatch(message)
  })

  it('says so on the command line', () => {
    for (const command of [['eject', 'src/views/card'], ['build', '-o', 'acme.js'], ['check']])
      expect(runCli(build.root, [...command, '-m', build.folder])).toMatchObject({
        status: 0,
        stderr: expect.stringContaining('--project'),
      })
  })

  it("warns of the plugin's attribute in new code too", async () => {
    const [, text] = await run(
      build,
      { 'src/views/taxed.jsx': 'export default () => <i show-if={false} />' },
      'taxed',
    )
    expect(text).toMatch(/changes code like this: it takes out "show-if"/)
  })

  it('falls silent for a wrapper, for a fork that does without the plugin, and for a hook that runs it', async () => {
    const stock = { type: 'p', children: null }
    expect(await run(build, eject('src/views/card', { ...build, wrap: true }).files, 'card')).toEqual([
      stock,
      '',
    ])
    const edited = { ...forkOf(build, 'card'), 'src/views/card.jsx': 'export default () => <p>{null}</p>' }
    expect(await run(build, edited, 'card')).toEqual([stock, ''])
    const transform = (source) =>
      require('@babel/core').transformAsync(source, {
        configFile: false,
        plugins: [showIf],
        parserOpts: { plugins: ['jsx'] },
      })
    expect(await run(build, forkOf(build, 'card'), 'card', { transform })).toEqual([stock, ''])
  })
})

describe('on Vite', () => {
  let build
  beforeAll(async () => {
    const { default: autoImport } = await import('unplugin-auto-import/vite')
    const views = {
      'price.ts': FIELDS,
      'kept.ts': "import { unused } from '../effect'\nexport default () => globalThis.hasRun",
      'tip.jsx': 'export default () => [<p title="a &amp;\n  b" />.title, { title: "a & b"\n}.title]',
      'auto.js': 'export default () => [shout("a"), typeof analytics]\nexport const track = () => gtag()',
      'env.js': 'export default () => [process.env.API, import.meta.env.MODE]',
    }
    const root = appWith(views, {
      'tsconfig.json': '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
      'tsconfig.app.json':
        '{ "include": ["src"], /* a comment */ "compilerOptions": { "useDefineForClassFields": false, "verbatimModuleSyntax": true } }',
      'src/effect.js': 'export const unused = (globalThis.hasRun = true)',
      'node_modules/voice/index.js': 'export const shout = (text) => text.toUpperCase()',
    })
    const plugins = [autoImport({ imports: [{ voice: ['shout'] }], dts: false })]
    const define = { 'process.env': { API: '/api', SECRET: 'hunter2' } }
    build = await vite.build(root, { options, plugins, vite: { define } })
  })

  it.each([
    ['useDefineForClassFields', 'price', ['price', 8, 5, 100, 9, 1]],
    ['verbatimModuleSyntax', 'kept', true],
    ["the line breaks of a JSX attribute's string", 'tip', ['a &\n  b', 'a & b']],
    ['auto-imports, and globals of the page', 'auto', ['A', 'undefined']],
    ['an object that stands for process.env', 'env', ['/api', 'production']],
  ])('follows %s', (_, name, value) => expectSameFork(build, name, value))

  it('gives new code the same settings and auto-imports', async () => {
    const folder = {
      'src/views/env.ts': "export { default } from './helper'",
      'src/views/helper.ts':
        'class A { b = shout(this.a); constructor(private a: string) {} }\nexport default () => new A("x").b',
    }
    expect(await run(build, folder, 'env')).toEqual(['X', ''])
  })

  it('publishes no variable that exposed modules leave unread, and reports one that a fork reads', async () => {
    expect(JSON.stringify(build.manifest)).not.toContain('hunter2')
    const source = 'const { API, OTHER } = process.env\nexport default () => [API, OTHER, process.env.SECRET]'
    expect(await run(build, { 'src/views/env.js': source }, 'env')).toEqual([
      ['/api', null, null],
      expect.stringMatching(
        /1:24: warning: process\.env\.OTHER is not[^]*2:35: warning: process\.env\.SECRET is not/,
      ),
    ])
  })
})

describe.each(webpackLikes)('on $name', (bundler) => {
  let build
  beforeAll(async () => {
    const views = {
      'provided.js': 'export default () => [$("a"), window.$("b"), twice(2)]',
      'constants.js': 'export default () => [NESTED, FLAGS.beta, LIST[1], process.env.WEBPACK_API]',
      'labels.json': '{ "title": "BRAND" }',
      'price.js': 'export default () => "€"',
      'computed.js': 'export default () => PER_MODULE',
    }
    const root = appWith(views, {
      '.env': 'WEBPACK_API=/api\nWEBPACK_SECRET=hunter2',
      'node_modules/query/index.js': 'module.exports = (selector) => `<${selector}>`',
      'brand-loader.cjs': 'module.exports = (text) => text.replace("BRAND", "Acme").replace("€", "$")',
      'src/maths.js': 'export const double = (number) => number * 2',
    })
    const config = ({ DefinePlugin, ProvidePlugin }) => ({
      ...(bundler === webpack && { dotenv: true }),
      module: { rules: [{ test: /labels|price/, loader: join(root, 'brand-loader.cjs') }] },
      plugins: [
        new ProvidePlugin({ $: 'query', 'window.$': 'query', twice: [join(root, 'src/maths.js'), 'double'] }),
        {
          apply: (compiler) =>
            new DefinePlugin({
              NESTED: '"nested"',
              FLAGS: { beta: true },
              LIST: [1, 2],
              UNREAD: '"hunter2"',
              ...(bundler === webpack
                ? { PER_MODULE: DefinePlugin.runtimeValue(() => '7') }
                : { 'process.env.WEBPACK_API': '"/api"' }),
            }).apply(compiler),
        },
      ],
    })
    build = await bundler.build(root, { options, config })
  })

  it('follows ProvidePlugin', () => expectSameFork(build, 'provided', ['<a>', '<b>', 4]))

  it('has the constants of nested plugins and of dotenv, but only those that are read', async () => {
    await expectSameFork(build, 'constants', ['nested', true, 2, '/api'])
    expect(JSON.stringify(build.manifest)).not.toContain('hunter2')
  })

  it.each(['labels.json', 'price.js'])('says that a loader changes %s', async (file) => {
    const { diagnostics, files } = eject(`src/views/${file}`, build)
    expect(said({ diagnostics })).toMatch(/takes out "(?:BRAND|€)"/)
    expect((await compile(files, build)).diagnostics).toEqual(diagnostics)
  })

  it.runIf(bundler === webpack)('reports a constant that is computed for each module', async () => {
    expect(said(await compile(forkOf(build, 'computed'), build))).toMatch(/"PER_MODULE" is not defined/)
  })
})

it("has Rsbuild's constants", async () => {
  const { createRsbuild } = await import('@rsbuild/core')
  const { default: overrides } = await import('../../dist/rsbuild.js')
  const cwd = appWith(
    {
      'env.js':
        'export default () => [import.meta.env.PUBLIC_API, import.meta.env.PROD, process.env.BASE_URL, SHOP]',
    },
    { '.env': 'PUBLIC_API=/api\nPUBLIC_UNREAD=hunter2' },
  )
  const config = {
    mode: 'production',
    logLevel: 'error',
    plugins: [overrides(options)],
    source: { define: { SHOP: '"acme"' } },
  }
  await (await createRsbuild({ cwd, loadEnv: true, config })).build()
  expect(readManifest(join(cwd, 'dist')).define).toEqual({
    SHOP: '"acme"',
    'import.meta.env.BASE_URL': '"/"',
    'import.meta.env.PROD': 'true',
    'import.meta.env.PUBLIC_API': '"/api"',
    'process.env.BASE_URL': '"/"',
    'process.env.NODE_ENV': '"production"',
    'process.env.PUBLIC_API': '"/api"',
  })
})

it("follows Rolldown's inject", async () => {
  const root = appWith(
    { 'injected.js': 'export default () => $("a")' },
    { 'node_modules/query/index.js': 'export default (selector) => `<${selector}>`' },
  )
  const build = await rolldown.build(root, { options, input: { transform: { inject: { $: 'query' } } } })
  await expectSameFork(build, 'injected', '<a>')
})

import MiniCssExtractPlugin from 'mini-css-extract-plugin'
import { beforeAll, describe, expect, it } from 'vitest'
import { check, compile, parseManifest } from '../../dist/compiler.js'
import { rspack, webpack } from '../support/bundlers.js'
import { createProject } from '../support/project.js'
import { vite } from '../support/rollup-likes.js'
import { useChromium } from '../support/site.js'
import { openApp, scriptFor } from './support.js'

const chromium = useChromium()

const THEME = `const listeners = []
export const listen = (listener) => listeners.push(listener)
export const name = 'light'
`
const ADDED = 'export const count = () => listeners.length\n'

const APP = {
  'src/index.js': `import './public-path.js'
    import { overrides } from 'unplugin-overrides/runtime'
    import './reset.css'
    import './base.css'
    import { card, tag } from './views/card.js'
    import { danger } from './views/danger.js'
    import en from './views/en.json'
    import Tabs from './views/tabs.js'
    import * as theme from './views/theme.js'
    import './sale.css'
    const errors = []
    overrides.on('error', (error) => errors.push(error.message))
    const button = document.body.appendChild(document.createElement('p'))
    button.className = danger()
    globalThis.app = {
      overrides, errors, theme, button,
      text: () => card() + ' ' + tag(),
      tabs: () => [Tabs(), Tabs.Item()],
      strings: () => en,
      receipt: () => import('./views/receipt.js'),
    }`,
  'src/public-path.js':
    "if (typeof __webpack_require__ !== 'undefined') __webpack_public_path__ = globalThis.CDN ?? ''",
  'src/reset.css': '.price { color: gray }',
  'src/base.css': '.price { color: black; margin: 0 }',
  'src/sale.css': `/* .old { color: gray } */ .sale, .cart .sale { color: red; content: "}" }
    @media print { .tight { margin-top: 1px } } .wide { width: 9px } @keyframes blink { to { color: red } }`,
  'src/receipt.css': '.paper { .line { color: blue } }',
  'src/money.js': 'export const money = (amount) => amount.toFixed(2)',
  'src/views/card.js': "export const card = () => 'stock'; export const tag = () => 'tag'",
  'src/views/receipt.js':
    "import '../receipt.css'; import { money } from '../money.js'; export const receipt = () => money(1)",
  'src/views/tabs.js': "export default function Tabs() { return 'tabs' }\nTabs.Item = () => 'item'",
  'src/views/theme.js': THEME + ADDED,
  'src/views/en.json':
    '{ "cart": { "title": "Cart", "empty": "Empty", "hint": "Hint" }, "old": 1, "tags": [1, 2] }',
  'src/views/button.js': "import styles from './button.module.css'; export const button = () => styles.root",
  'src/views/button.module.css': '.root { color: rgb(0, 0, 255); padding: 1px }',
  'src/views/danger.js': `import { button } from './button.js'; import styles from './danger.module.css'
    export const danger = () => button() + ' ' + styles.danger`,
  'src/views/danger.module.css': '.danger { color: rgb(255, 0, 0) }',
}

const CSS_RULE = {
  test: /\.css$/,
  type: 'javascript/auto',
  use: ['style-loader', { loader: 'css-loader', options: { modules: { auto: true, namedExport: false } } }],
}

const buildApp = (bundler, files, config) =>
  bundler.build(createProject({ ...APP, ...files }), {
    options: { expose: 'src/views/**', sources: true },
    config: { module: { rules: [CSS_RULE] }, ...config },
  })

const wrapper = (name, exported = 'card') => ({
  'src/views/card.js': `import { ${exported} as below } from './card.js'; export const ${exported} = () => '${name}(' + below() + ')'`,
})
const WITH_MONEY = {
  'src/views/card.js': "import { money } from '../money.js'\nexport const card = () => money(2)",
}

const warningsOf = (page) => {
  const warnings = []
  page.on('console', (message) => message.type() === 'warning' && warnings.push(message.text()))
  return warnings
}

describe.each([rspack, vite])('$name', (bundler) => {
  let build
  beforeAll(async () => {
    build = await buildApp(bundler)
  })
  const open = (early) => openApp(chromium, build, early)
  const read = (page, expression) => expect.poll(() => page.evaluate(expression), { timeout: 10_000 })
  const diagnosticsOf = async (files) =>
    (await compile(files, { manifest: parseManifest(build.manifest) })).diagnostics

  it("puts a tenant's wrapper around a brand's, and brings the brand's back when the tenant drops it", async () => {
    const page = await open()
    const brand = (files) => page.apply(files, { name: 'brand' })
    const tenant = (files, stack = true) => page.apply(files, { name: 'tenant', stack })
    const steps = [
      [() => tenant(wrapper('tenant')), 'tenant(stock) tag'],
      [() => brand(wrapper('brand')), 'tenant(brand(stock)) tag'],
      [() => brand(wrapper('brand', 'tag')), 'tenant(stock) brand(tag)'],
      [() => brand(wrapper('next')), 'tenant(next(stock)) tag'],
      [() => tenant({}), 'next(stock) tag'],
      [() => tenant(wrapper('tenant'), false), 'tenant(stock) tag'],
      [() => tenant({}, false), 'next(stock) tag'],
      [() => page.evaluate(() => app.overrides.restore()), 'stock tag'],
      [() => tenant(wrapper('tenant')), 'tenant(stock) tag'],
    ]
    for (const [step, text] of steps) {
      await step()
      await read(page, 'app.text()').toBe(text)
    }
    expect(await page.errors()).toEqual([])
  })

  it("keeps the original's static members on a wrapper", async () => {
    const page = await open({
      'src/views/tabs.js': "import Tabs from './tabs.js'; export default () => '*' + Tabs()",
    })
    await read(page, 'app.tabs()').toEqual(['*tabs', 'item'])
  })

  it('merges a JSON patch, and warns where a plain file drops nested keys', async () => {
    const patch = {
      'src/views/en.json':
        '{ "$merge": true, "cart": { "title": "Basket", "hint": null }, "old": null, "tags": [3] }',
    }
    expect(await diagnosticsOf(patch)).toEqual([])
    const page = await open(patch)
    await read(page, 'JSON.stringify(app.strings())').toBe(
      '{"cart":{"title":"Basket","empty":"Empty"},"tags":[3]}',
    )

    const plain = { 'src/views/en.json': '{ "cart": { "title": "Basket" } }' }
    expect(await diagnosticsOf(plain)).toMatchObject([
      { severity: 'warning', message: expect.stringContaining('drops cart.empty, cart.hint') },
    ])
    expect(await diagnosticsOf({ 'src/views/en.json': '{ "$merge": false, "cart": {} }' })).toEqual([])

    const warnings = warningsOf(page)
    const manifest = structuredClone(build.manifest)
    delete manifest.modules['src/views/en.json'].source
    await page.addScriptTag({ content: await scriptFor({ manifest }, plain) })
    await expect.poll(() => warnings).toEqual([expect.stringContaining('drops cart.empty, cart.hint')])
  })

  it("gives a forked CSS module its original's place in the cascade", async () => {
    const page = await open()
    const sheet = build.output?.find(({ fileName }) => fileName.endsWith('.css'))
    const style = '(({ color, padding }) => [color, padding])(getComputedStyle(app.button))'
    await page.apply({ 'src/views/button.module.css': '.root { color: rgb(0, 128, 0); padding: 2px }' })
    // On Vite, the app's stylesheet comes after the script here.
    if (sheet) await page.addStyleTag({ url: sheet.fileName })
    await read(page, style).toEqual(['rgb(255, 0, 0)', '2px'])
    await page.evaluate(() => app.overrides.restore())
    await read(page, style).toEqual(['rgb(255, 0, 0)', '1px'])
  })

  it("names the app's later rules that a fork of a plain stylesheet would beat", async () => {
    const named = async (files) =>
      (await diagnosticsOf(files)).map(({ message }) =>
        /follow it there: (.*)\./.exec(message)[1].split('; '),
      )
    const unread = 'any in "src/receipt.css"'
    expect(await named({ 'src/base.css': '.price { color: green; margin: 0 }' })).toEqual([
      [
        '.root in "src/views/button.module.css"',
        '.danger in "src/views/danger.module.css"',
        '.sale, .tight in "src/sale.css"',
        unread,
      ],
    ])
    expect(await named({ 'src/base.css': '.list > .price { color: green }' })).toEqual([
      ['.cart .sale in "src/sale.css"', unread],
    ])
    expect(await named({ 'src/sale.css': '.sale { color: green }' })).toEqual([[unread]])
    expect(await named({ 'src/receipt.css': '.paper { color: green }' })).toEqual([])
  })

  it('refuses a fork that would run beside a second copy of its state, in the page and in `check`', async () => {
    const fork = { 'src/views/theme.js': THEME.replace('light', 'dark') }
    const before = structuredClone(build.manifest)
    delete before.modules['src/views/theme'].sharedState
    const page = await open()
    await page.addScriptTag({ content: await scriptFor({ manifest: before }, fork) })
    expect(await page.errors()).toEqual([
      expect.stringContaining('lacks "count", which would read a second copy'),
    ])
    await read(page, 'app.theme.name').toBe('light')

    const { status, diagnostics } = await check(fork, { manifest: parseManifest(build.manifest) })
    expect([status, diagnostics[0].message]).toEqual([
      'broken',
      expect.stringMatching(/"count".*"listeners"/),
    ])
    await page.apply({ 'src/views/theme.js': "export const name = 'plain'" })
    await read(page, 'app.theme.name').toBe('plain')
  })

  it('says so when a script that came first must wait for a lazy chunk', async () => {
    expect(await diagnosticsOf(WITH_MONEY)).toMatchObject([
      { severity: 'warning', code: 'lazy-import', line: 1 },
    ])
    expect(await diagnosticsOf({ 'src/views/card.js': "export { name as tag } from './theme.js'" })).toEqual(
      [],
    )
    const page = await open(WITH_MONEY)
    await read(page, 'app.text()').toBe('2.00 tag')
    const warnings = warningsOf(page)
    await page.reload()
    await expect
      .poll(() => warnings, { timeout: 10_000 })
      .toEqual([expect.stringContaining('started with the original of "src/views/card"')])
  })

  it('says in the console that no runtime has taken a script', async () => {
    const page = await open()
    const warnings = warningsOf(page)
    await page.apply(wrapper('taken'))
    await page.addScriptTag({
      content: await scriptFor({ manifest: { ...build.manifest, namespace: 'shopp' } }, wrapper('lost')),
    })
    await expect
      .poll(() => warnings, { timeout: 10_000 })
      .toEqual([expect.stringMatching(/"shopp".*has not started.*"shop"/)])
  })
})

it.each([false, 'single'])(
  'fetches a chunk from the public path that the app sets, with runtimeChunk: %s',
  async (runtimeChunk) => {
    const build = await buildApp(
      rspack,
      {},
      { optimization: { runtimeChunk }, output: { publicPath: '/wrong/' } },
    )
    const page = await openApp(chromium, build, WITH_MONEY)
    await expect.poll(() => page.evaluate('app.text()'), { timeout: 10_000 }).toBe('2.00 tag')
    expect(await page.errors()).toEqual([])
  },
)

it.each([
  ['webpack', webpack, () => MiniCssExtractPlugin],
  ['Rspack', rspack, (tools) => tools.CssExtractRspackPlugin],
])('records the order of the stylesheets that %s extracts', async (_, bundler, pluginOf) => {
  const config = (tools) => ({
    plugins: [new (pluginOf(tools))()],
    module: { rules: [{ ...CSS_RULE, use: [pluginOf(tools).loader, CSS_RULE.use[1]] }] },
  })
  const { manifest } = await bundler.build(createProject(APP), {
    options: { expose: 'src/views/**' },
    config,
  })
  expect(manifest.cascade.map(({ file, lazy }) => (lazy ? `lazy ${file}` : file))).toEqual([
    'src/reset.css',
    'src/base.css',
    'src/views/button.module.css',
    'src/views/danger.module.css',
    'src/sale.css',
    'lazy src/receipt.css',
  ])
})

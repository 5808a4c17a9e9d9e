// Set-ups that need a real document: styles, Vue, HTML pages, workers, ES module output and Module Federation.
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import HtmlPlugin from 'html-webpack-plugin'
import MiniCssExtractPlugin from 'mini-css-extract-plugin'
import { describe, expect, it } from 'vitest'
import { VueLoaderPlugin } from 'vue-loader'
import { webpackLikes } from '../support/bundlers.js'
import { writeFiles } from '../support/project.js'
import { useChromium } from '../support/site.js'
import { options, script, smallApp, swap } from './small-app.js'

const { open } = useChromium()
const read = (page) => page.evaluate(() => app())

async function expectSwapIn(page, build, reader = read) {
  expect(await reader(page)).toBe('stock 3')
  await page.addScriptTag({ content: await swap(build) })
  expect(await reader(page)).toBe('not stock 3')
}

describe.each(webpackLikes)('$name', (bundler) => {
  const extractor = (tools) => tools.CssExtractRspackPlugin ?? MiniCssExtractPlugin
  const cssRule = (first) => ({
    rules: [{ test: /\.css$/, type: 'javascript/auto', use: [first, 'css-loader'] }],
  })

  it.each([
    ['style-loader', () => ({ module: cssRule('style-loader') })],
    [
      'CSS extraction',
      (tools) => ({ module: cssRule(extractor(tools).loader), plugins: [new (extractor(tools))()] }),
    ],
    [
      'native CSS',
      () => ({ experiments: { css: true }, module: { rules: [{ test: /\.css$/, type: 'css/auto' }] } }),
    ],
  ])("gives a fork its original's CSS modules with %s", async (_, config) => {
    const view = (
      name,
    ) => `import './plain.css'; import * as styles from './view.module.css'; import { bold } from './named.module.css'
      export const classes = [styles.${name}, bold], all = () => Object.keys(styles).sort()`
    const root = smallApp({
      'src/index.js': `globalThis.app = async () => {
        const { classes } = await import('./views/view')
        root.className = classes.join(' ')
        const { color, fontWeight, margin } = getComputedStyle(root)
        return [color, fontWeight, margin, document.styleSheets.length]
      }`,
      'src/views/view.js': view('red'),
      'src/views/plain.css': '#root { margin: 7px }',
      'src/views/named.module.css': '.bold { font-weight: 700 }',
      'src/views/view.module.css': '.red { color: rgb(255, 0, 0) } .blue { color: rgb(0, 0, 255) }',
    })
    const build = await bundler.build(root, { options, config })
    expect(build.warnings).toEqual([])
    const page = await open(build)
    const [color, ...rest] = await read(page)
    expect([color, ...rest.slice(0, 2)]).toEqual(['rgb(255, 0, 0)', '700', '7px'])
    await page.addScriptTag({ content: await script(build, { 'src/views/view.js': view('blue') }) })
    expect(await read(page)).toEqual(['rgb(0, 0, 255)', ...rest])
  })

  it('swaps a Vue single-file component under parents of both styles, and keeps the store', async () => {
    const root = smallApp({
      'src/index.js': `import { createApp, h, ref } from 'vue'
        import { overrides } from 'unplugin-overrides/runtime'
        import Page from './views/Page.vue'
        import Shelf from './Shelf.vue'
        import { store } from './store.js'
        const version = ref(0)
        overrides.on('change', () => version.value++)
        createApp({ render: () => h('main', { key: version.value }, [h(Page), h(Shelf)]) }).mount('#root')
        globalThis.app = () => store.count++`,
      'src/store.js': "import { reactive } from 'vue'; export const store = reactive({ count: 0 })",
      'src/Shelf.vue':
        "<script setup>import Card from './views/Card.vue'</script><template><Card /></template>",
      'src/views/Page.vue':
        "<script>import Card from './Card.vue'; export default { components: { Card } }</script><template><Card /></template>",
      'src/views/Card.vue': `<script setup>import { store } from '../store.js'</script>
        <template><p>card {{ store.count }};</p></template><style scoped>p { color: rgb(255, 0, 0) }</style>`,
    })
    const config = {
      module: { rules: [{ test: /\.vue$/, loader: 'vue-loader' }, ...cssRule('style-loader').rules] },
      plugins: [new VueLoaderPlugin()],
    }
    const build = await bundler.build(root, { options: { ...options, shared: 'vue' }, config })
    expect(build.warnings.filter((warning) => warning.includes('unplugin-overrides'))).toEqual([])
    expect(build.read('overrides.manifest.json')).not.toContain(root)
    const page = await open(build)
    await read(page)
    const wrapper =
      "import { h } from 'vue'; import Card from './Card.vue'; export default { render: () => h('b', ['my ', h(Card)]) }"
    await page.addScriptTag({ content: await script(build, { 'src/views/Card.vue.js': wrapper }) })
    expect(await page.textContent('main')).toBe('my card 1;my card 1;')
    expect(await page.$eval('p', (element) => getComputedStyle(element).color)).toBe('rgb(255, 0, 0)')
  })

  it('works beside html-webpack-plugin, whose template runs an exposed module in a child compiler', async () => {
    const root = smallApp({
      'src/views/page.ejs': "<!doctype html><title><%= require('./view.js').text() %></title>",
    })
    const build = await bundler.build(root, {
      options,
      config: { plugins: [new HtmlPlugin({ template: 'src/views/page.ejs' })] },
    })
    const page = await open(build, { ownPage: true })
    expect(await page.title()).toBe('stock')
    await expectSwapIn(page, build)
  })

  it('gives a worker a runtime of its own', async () => {
    const root = smallApp({
      'src/index.js': `const worker = new Worker(new URL('./worker.js', import.meta.url))
        globalThis.app = (url) => new Promise((resolve) => { worker.onmessage = ({ data }) => resolve(data); worker.postMessage(url) })`,
      'src/worker.js': `onmessage = async ({ data }) => {
        if (data) importScripts(data)
        const { SIZE, text } = await import('./views/view')
        postMessage(text() + ' ' + SIZE)
      }`,
    })
    const build = await bundler.build(root, { options, config: { output: { publicPath: '/' } } })
    writeFiles(build.folder, { 'custom.js': await swap(build) })
    const page = await open(build)
    expect([await read(page), await page.evaluate(() => app('/custom.js'))]).toEqual([
      'stock 3',
      'not stock 3',
    ])
  })

  it('swaps a lazy module in ES module output', async () => {
    const root = smallApp({
      'src/index.js':
        "globalThis.app = () => import('./views/view').then((view) => view.text() + ' ' + view.SIZE)",
    })
    const config = {
      output: { module: true, publicPath: '/' },
      experiments: { outputModule: true },
      optimization: { runtimeChunk: true },
    }
    const build = await bundler.build(root, { options, config })
    await expectSwapIn(await open(build, { type: 'module' }), build)
  })

  it('swaps modules in a Module Federation host and remote, which both have a src/index.js and share a package', async () => {
    const files = {
      'node_modules/brand/package.json': '{ "name": "brand", "version": "1.0.0", "module": "index.js" }',
      'node_modules/brand/index.js': "log.push('brand'); export const word = 'stock'",
      'src/views/view.js': "import { word } from 'brand'\nexport const SIZE = 3, text = () => word",
    }
    const federated = (root, settings, publicPath) =>
      bundler.build(root, {
        options,
        config: ({ container }) => ({
          output: { publicPath },
          plugins: [
            new (container.ModuleFederationPluginV1 ?? container.ModuleFederationPlugin)({
              shared: { brand: { singleton: true, requiredVersion: '1' } },
              ...settings,
            }),
          ],
        }),
      })
    const remote = await federated(
      smallApp({
        ...files,
        'package.json': '{ "name": "chat" }',
        'src/index.js': "import { SIZE, text } from './views/view'\nexport default () => text() + ' ' + SIZE",
      }),
      { name: 'chat', filename: 'remote.js', exposes: { '.': './src/index.js' } },
      '/chat/',
    )
    const host = await federated(
      smallApp({
        ...files,
        'src/index.js': "import('./start')",
        'src/start.js':
          "import chat from 'chat'; import { SIZE, text } from './views/view'\nglobalThis.app = () => [text() + ' ' + SIZE, chat()]",
      }),
      { name: 'shop', remotes: { chat: 'chat@/chat/remote.js' } },
      '/',
    )
    cpSync(remote.folder, join(host.folder, 'chat'), { recursive: true })
    expect(host.read('overrides.manifest.json')).not.toContain(host.root)
    const page = await open(host)
    const fork = {
      'src/views/view.js': "import { word } from 'brand'\nexport const text = () => `not ${word}`",
    }
    await page.addScriptTag({ content: await script(remote, fork) })
    expect(await read(page)).toEqual(['stock 3', 'not stock 3'])
    await page.addScriptTag({ content: await script(host, fork) })
    expect([await read(page), await page.evaluate(() => log)]).toEqual([
      ['not stock 3', 'not stock 3'],
      ['brand'],
    ])
  })
})

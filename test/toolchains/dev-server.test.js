import { createRequire } from 'node:module'
import HtmlPlugin from 'html-webpack-plugin'
import { expect, it, onTestFinished } from 'vitest'
import { readManifest, rspack, webpackLikes } from '../support/bundlers.js'
import { createProject, writeFiles } from '../support/project.js'
import { useChromium } from '../support/site.js'
import { options, script } from './small-app.js'

const require = createRequire(import.meta.url)
const { visit } = useChromium()

const TOOLS = {
  webpack: () => [
    require('webpack-dev-server'),
    require('@pmmmwh/react-refresh-webpack-plugin'),
    'swc-loader',
  ],
  rspack: () => [
    require('@rspack/dev-server').RspackDevServer,
    require('@rspack/plugin-react-refresh').ReactRefreshRspackPlugin,
    'builtin:swc-loader',
  ],
}

const card = (word, more = '') => `import { useState } from 'react'
  ${more}
  export default function Card() {
    const [count, setCount] = useState(0)
    return <button onClick={() => setCount(count + 1)}>${word} {count}</button>
  }`

it.each([...webpackLikes, { ...rspack, name: 'Rspack with `framework`', framework: 'react' }])(
  "$name's dev server keeps React state on an edit, and overrides through it",
  async (bundler) => {
    const { framework } = bundler
    const [Server, Refresh, loader] = TOOLS[bundler.entryPoint]()
    const root = createProject({
      'src/index.jsx': `import { createRoot } from 'react-dom/client'
      import { overrides } from 'unplugin-overrides/runtime'
      import Card from './views/card.jsx'
      const root = createRoot(document.body.appendChild(document.createElement('div')))
      const render = () => root.render(<Card />)
      ${framework ? '' : "overrides.on('change', render)"}
      render()
      globalThis.app = overrides`,
      'src/views/card.jsx': card('stock'),
    })
    const swc = {
      jsc: {
        parser: { syntax: 'ecmascript', jsx: true },
        transform: { react: { runtime: 'automatic', development: true, refresh: true } },
      },
    }
    const config = await bundler.configure(root, {
      options: { ...options, framework },
      mode: 'development',
      entry: './src/index.jsx',
      config: {
        stats: 'errors-warnings',
        infrastructureLogging: { level: 'none' },
        module: { rules: [{ test: /\.jsx$/, loader, options: swc }] },
        plugins: [new HtmlPlugin(), new Refresh({ overlay: false })],
      },
    })
    const server = new Server(
      { host: '127.0.0.1', port: 0, hot: true, static: false, devMiddleware: { writeToDisk: true } },
      (await bundler.load())(config),
    )
    await server.start()
    onTestFinished(() => server.stop())
    const page = await visit(`http://127.0.0.1:${server.server.address().port}/`)
    const shows = (text) => page.getByRole('button', { name: text, exact: true }).waitFor()
    const apply = async (folder) =>
      page.addScriptTag({ content: await script({ manifest: readManifest(config.output.path) }, folder) })

    await page.click('button')
    await page.evaluate(() => (globalThis.sameRuntime = app))
    writeFiles(root, {
      'src/views/word.js': "export const word = 'edited'",
      'src/views/card.jsx': card('{word}', "import { word } from './word.js'"),
    })
    await shows('edited 1')

    // A module that only the hot update brought.
    await apply({ 'src/views/word.js': "export const word = 'mine'" })
    await page.getByText(/^mine/).waitFor()
    writeFiles(root, { 'src/views/card.jsx': card('{word} again', "import { word } from './word.js'") })
    await page.getByText(/^mine again/).waitFor()

    await apply({ 'src/views/card.jsx': card('forked') })
    await shows(framework ? 'forked 1' : 'forked 0')
    await page.evaluate(() => app.restore())
    await page.getByText(/^edited again/).waitFor()
    expect(await page.evaluate(() => [sameRuntime === app, __overrides__.runtimes.length])).toEqual([true, 1])
  },
)

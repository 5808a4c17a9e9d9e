// The last release of each older bundler, installed beside the plugin. The conformance suite has the first.
import { spawn } from 'node:child_process'
import { join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { serveFolder, useChromium } from '../support/site.js'
import { OPTIONS, REACT, SHOP, compileForks, expectLateSwap, expectOverrides, shows } from './react-shop.js'
import { INSTALL_TIMEOUT, environment, install } from './support.js'

const { visit } = useChromium()
const PAGE = '<!doctype html><link rel="icon" href="data:,"><div id="root"></div>'

/** With no "type" in package.json, Vite loads this config, and so the plugin, as CommonJS. */
const vite = (version) => ({
  name: `Vite ${version}`,
  packages: { vite: version, '@vitejs/plugin-react': '4.7.0' },
  build: 'vite build',
  files: {
    'index.html': `${PAGE}<script type="module" src="/src/index.jsx"></script>`,
    'vite.config.js': `import react from '@vitejs/plugin-react'
      import overrides from 'unplugin-overrides/vite'
      export default { plugins: [react(), overrides({ ${OPTIONS} })] }`,
  },
})

/** Neither bundler has a command of its own. */
const webpackLike = (entryPoint, bundler, settings) => ({
  build: 'node build.js',
  files: {
    'dist/index.html': `${PAGE}<script src="/main.js"></script>`,
    'build.js': `${bundler}(require('./${entryPoint}.config.js'), (error, stats) => {
      if (error || stats.hasErrors() || stats.hasWarnings()) throw error ?? Error(stats.toString())
    })`,
    [`${entryPoint}.config.js`]: `const overrides = require('unplugin-overrides/${entryPoint}')
      module.exports = { mode: 'production', entry: './src/index.jsx', performance: false, optimization: { minimize: ${entryPoint === 'rspack'} },
        plugins: [overrides({ ${OPTIONS} })],
        module: { rules: [{ test: /\\.jsx$/, ${settings} }, { test: /\\.css$/, use: ['style-loader',
          { loader: 'css-loader', options: { modules: { namedExport: false } } }] }] } }`,
  },
})
const STYLE_LOADERS = { 'css-loader': '7.1.5', 'style-loader': '4.0.0' }

const rspack = (version) => ({
  name: `Rspack ${version}`,
  packages: { '@rspack/core': version, ...STYLE_LOADERS },
  ...webpackLike(
    'rspack',
    "require('@rspack/core').rspack",
    `loader: 'builtin:swc-loader',
      options: { jsc: { parser: { syntax: 'ecmascript', jsx: true }, transform: { react: { runtime: 'automatic' } } } }`,
  ),
})

const SET_UPS = [
  vite('5.4.21'),
  vite('6.4.6'),
  rspack('1.7.12'),
  rspack('2.2.9'),
  {
    name: 'Rsbuild 1.7.6',
    packages: { '@rsbuild/core': '1.7.6', '@rsbuild/plugin-react': '1.4.2' },
    build: 'rsbuild build',
    files: {
      'rsbuild.config.mjs': `import { pluginReact } from '@rsbuild/plugin-react'
        import overrides from 'unplugin-overrides/rsbuild'
        export default { plugins: [pluginReact(), overrides({ ${OPTIONS} })] }`,
    },
  },
  {
    name: 'webpack 5.75.0',
    packages: { webpack: '5.75.0', 'esbuild-loader': '4.4.0', ...STYLE_LOADERS },
    ...webpackLike(
      'webpack',
      "require('webpack')",
      "loader: 'esbuild-loader', options: { jsx: 'automatic' }",
    ),
  },
]

/** Gives the dev server's address. It stops when the test ends. */
function startVite({ root }) {
  const server = spawn('vite', ['--host', '127.0.0.1', '--port', '0'], { cwd: root, env: environment(root) })
  onTestFinished(() => void server.kill())
  let output = ''
  return new Promise((resolve, reject) => {
    server.on('exit', () => reject(Error(output)))
    server.stderr.on('data', (text) => (output += text))
    server.stdout.on('data', (text) => {
      const [url] = /http:\S+\//.exec(stripVTControlCharacters((output += text))) ?? []
      if (url) resolve(url)
    })
  })
}

describe.each(SET_UPS)('installed beside $name', ({ name, packages, build, files }) => {
  let project, script
  beforeAll(async () => {
    project = await install('shop', { ...REACT, ...packages })
    project.write({ ...SHOP, ...files })
  }, INSTALL_TIMEOUT)

  it.runIf(name.startsWith('Vite 5'))('tells a package with no name the line to add', async () => {
    project.edit('package.json', /"name": ?"shop",/, '')
    const { code, output } = await project.attempt(build)
    const [, line] = /Add `(namespace: '[\w-]+')`/.exec(output) ?? []
    expect({ code, line }, output).toEqual({ code: 1, line: expect.any(String) })
    project.edit('vite.config.js', 'overrides({', `overrides({ ${line},`)
  })

  it('builds, and shows forks that its own toolchain compiled', async () => {
    expect(await project.run(build)).not.toContain('unplugin-overrides]')
    script = await compileForks(project)
    await expectOverrides(visit, project, script)
  })

  it.runIf(name.startsWith('Vite'))(
    "runs the build's script on the dev server, which follows edits",
    async () => {
      const page = await visit(await startVite(project))
      await expectLateSwap(page, script)
      await page.evaluate(() => app.restore())
      await shows(page, 'p', 'stock note')
      await page.evaluate(() => (globalThis.isSamePage = true))
      project.edit('src/views/note.jsx', 'stock', 'edited')
      await shows(page, 'p', 'edited note')
      expect(await page.evaluate(() => globalThis.isSamePage)).toBe(true)
    },
  )

  it.runIf(/^(?:Vite 6|Rspack 2)/.test(name))(
    "styles a widget's shadow root, and not its host page",
    async () => {
      project.edit(
        'src/index.jsx',
        "createRoot(document.getElementById('root'))",
        `const shadow = document.getElementById('root').attachShadow({ mode: 'open' })
      overrides.styleRoot(shadow)
      createRoot(shadow)`,
      )
      await project.run(build)
      project.write({ 'dist/acme.js': script })
      const page = await visit(await serveFolder(join(project.root, 'dist')))
      await page.addScriptTag({ content: script })
      await shows(page, 'button', 'ACME 0 EUR')
      const [inside, outside] = await page.$eval('button', (button) =>
        [button, document.body.appendChild(button.cloneNode())].map((each) => getComputedStyle(each).color),
      )
      expect(inside).toBe('rgb(4, 5, 6)')
      expect(outside).not.toBe(inside)
    },
  )
})

/** One config for each bundler. Each runs a Babel or SWC step that changes what code means, Sass, PostCSS and CSS modules. */
const OPTIONS = `{ expose: 'src/views/**', sources: true, shared: process.env.SHARED?.split(',') }`

/** Turns the text "__SHOUT__" into another, which no portable compiler could know of. */
const BABEL = `{ babelrc: false, configFile: false, plugins: [() => ({ visitor: {
  StringLiteral({ node }) { if (node.value === '__SHOUT__') { node.value = 'LOUD'; delete node.extra } } } })] }`

const BABEL_PLUGIN = `{ name: 'babel', transform: (code, filename) =>
  code.includes('__SHOUT__') ? transformSync(code, { ...${BABEL}, filename, sourceMaps: true }) : null }`

export const POSTCSS = `module.exports = { plugins: [{ postcssPlugin: 'brand',
  Declaration(declaration) { declaration.value = declaration.value.replace('brand', 'rgb(1, 2, 3)') } }] }`

const webpackLike = (entryPoint, imports, extract, plugins) => `
import overrides from 'unplugin-overrides/${entryPoint}'
${imports}
export default {
  mode: 'production',
  entry: './src/main.js',
  performance: false,
  optimization: { minimize: false },
  output: { publicPath: '' },
  resolve: { alias: { '@': import.meta.dirname + '/src' } },
  module: { rules: [
    { test: /\\.js$/, include: import.meta.dirname + '/src', loader: 'babel-loader', options: ${BABEL} },
    { test: /\\.s?css$/, type: 'javascript/auto', use: [${extract},
      { loader: 'css-loader', options: { importLoaders: 2, modules: { auto: true, namedExport: false } } },
      'postcss-loader', 'sass-loader'] },
    { test: /\\.(png|svg)$/, type: 'asset/resource' },
  ] },
  plugins: [${plugins}, new bundler.DefinePlugin({ __BRAND__: '"acme"', __SECRET__: '"hush"' }), overrides(${OPTIONS})],
}`

/** Stands for the plugins that extract CSS: it gathers stylesheets, and writes them with the bundle. */
const CSS_PLUGIN = `(() => {
  const sheets = new Map()
  return { name: 'css',
    buildStart: () => sheets.clear(),
    load(id) {
      if (!/\\.s?css$/.test(id)) return null
      let css = compileString(readFileSync(id, 'utf8'), { url: pathToFileURL(id) }).css.replace('brand', 'rgb(1, 2, 3)')
      const names = {}
      if (id.includes('.module.')) css = css.replace(/\\.([a-z]+)(?= \\{)/g, (_, name) => '.' + (names[name] = name + '_x'))
      sheets.set(id, css)
      return { code: 'export default ' + JSON.stringify(names), moduleType: 'js', moduleSideEffects: true }
    },
    generateBundle() { this.emitFile({ type: 'asset', fileName: 'main.css', source: [...sheets.values()].join('') }) },
  }
})()`

const rollupLike = (entryPoint, imports, plugins, rest = '') => `
import { readFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { transformSync } from '@babel/core'
import { compileString } from 'sass'
import overrides from 'unplugin-overrides/${entryPoint}'
${imports}
export default {
  input: 'src/main.js',
  output: { dir: 'dist' },
  ${rest}
  plugins: [${plugins}${BABEL_PLUGIN}, ${CSS_PLUGIN}, overrides(${OPTIONS})],
}`

export const CONFIGS = {
  webpack: webpackLike(
    'webpack',
    "import bundler from 'webpack'\nimport Extract from 'mini-css-extract-plugin'",
    'Extract.loader',
    'new Extract()',
  ),
  rspack: webpackLike(
    'rspack',
    "import { rspack as bundler } from '@rspack/core'",
    'bundler.CssExtractRspackPlugin.loader',
    'new bundler.CssExtractRspackPlugin()',
  ),
  rsbuild: `
import overrides from 'unplugin-overrides/rsbuild'
export default {
  source: { entry: { main: './src/main.js' }, define: { __BRAND__: '"acme"' } },
  resolve: { alias: { '@': './src' } },
  output: { filenameHash: false, assetPrefix: './', distPath: { js: '.', css: '.' }, minify: false },
  splitChunks: false,
  tools: { bundlerChain(chain, { CHAIN_ID }) {
    chain.module.rule('babel').test(/\\.js$/).include.add(import.meta.dirname + '/src').end().use('babel').loader('babel-loader').options(${BABEL})
    chain.module.rule(CHAIN_ID.RULE.CSS).test(/\\.s?css$/)
    chain.module.rule('sass').test(/\\.scss$/).enforce('pre').use('sass').loader('sass-loader')
  } },
  plugins: [overrides(${OPTIONS})],
}`,
  vite: `
import { transformSync } from '@babel/core'
import overrides from 'unplugin-overrides/vite'
export default {
  base: './',
  define: { __BRAND__: '"acme"', __SECRET__: '"hush"' },
  resolve: { alias: { '@': import.meta.dirname + '/src' } },
  build: { modulePreload: false, rollupOptions: { input: 'src/main.js', output: { entryFileNames: 'main.js', assetFileNames: '[name][extname]' } } },
  plugins: [${BABEL_PLUGIN}, overrides(${OPTIONS})],
}`,
  rollup: rollupLike(
    'rollup',
    "import commonjs from '@rollup/plugin-commonjs'\nimport { nodeResolve } from '@rollup/plugin-node-resolve'",
    `{ name: 'app',
      resolveId: (id) => (id.startsWith('@/') ? import.meta.dirname + '/src' + id.slice(1) : null),
      transform: (code) => ({ code: code.replaceAll('__BRAND__', '"acme"'), map: null }) },
    nodeResolve(), commonjs(), `,
  ),
  rolldown: rollupLike(
    'rolldown',
    '',
    '',
    `resolve: { alias: { '@': import.meta.dirname + '/src' } }, transform: { define: { __BRAND__: '"acme"' } },`,
  ),
}

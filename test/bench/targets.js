// The bundlers that the benchmarks run. Each loads lazily, in a process of its own.
// `watch(job, built)` builds `job.entry` into `<job.folder>/main.js`, and calls `built` after that and after every edit.
// With `job.loaders` it has what that bundler's users would have for TypeScript, JSX and Tailwind.
import { join } from 'node:path'

const load = async (name) => (await import(name)).default
const EXTENSIONS = ['.tsx', '.ts', '.mjs', '.js']

/** `plugin` is this plugin's options, or 'unplugin' for one that does nothing, or undefined for none. */
async function pluginsFor(entryPoint, { plugin }) {
  if (!plugin) return []
  if (plugin !== 'unplugin') return [(await load(`../../dist/${entryPoint}.js`))(plugin)]
  const { createUnplugin } = await import('unplugin')
  return [createUnplugin(() => ({ name: 'nothing' }))[entryPoint]()]
}

async function webpackRules(swcLoader, cssLoaders) {
  const jsc = {
    target: 'es2022',
    parser: { syntax: 'typescript', tsx: true },
    transform: { react: { runtime: 'automatic' } },
  }
  const postcssOptions = { config: false, plugins: [(await load('@tailwindcss/postcss'))()] }
  return [
    { test: /\.tsx?$/, loader: swcLoader, options: { jsc } },
    { test: /\.css$/, use: [...cssLoaders, { loader: 'postcss-loader', options: { postcssOptions } }] },
  ]
}

async function webpackLoaders() {
  const Extract = await load('mini-css-extract-plugin')
  return { rules: await webpackRules('swc-loader', [Extract.loader, 'css-loader']), plugins: [new Extract()] }
}

const rspackLoaders = async ({ CssExtractRspackPlugin: Extract }) => ({
  rules: await webpackRules('builtin:swc-loader', [Extract.loader, 'css-loader']),
  plugins: [new Extract()],
})

const webpackLike = (entryPoint, loadBundler, loadLoaders) => ({
  async watch(job, built) {
    const bundler = await loadBundler()
    const { rules = [], plugins = [] } = job.loaders ? await loadLoaders(bundler) : {}
    bundler({
      mode: 'production',
      context: job.root,
      entry: `./${job.entry}`,
      cache: true,
      devtool: job.sourceMaps && 'source-map',
      performance: false,
      output: { path: job.folder, publicPath: '' },
      resolve: { extensions: EXTENSIONS },
      module: { rules },
      plugins: [...plugins, ...(await pluginsFor(entryPoint, job))],
    }).watch({ aggregateTimeout: 20, ignored: /node_modules/ }, (error, stats) => {
      if (error || stats.hasErrors()) throw error ?? new Error(stats.toString('errors-only'))
      const { compilation, startTime, endTime } = stats
      built({
        time: endTime - startTime,
        describe: () => ({
          modules: compilation.modules.size,
          firstLoad: [...compilation.entrypoints.get('main').getFiles()],
        }),
      })
    })
  },
})

/** Rolldown's watcher would swallow what a listener throws. */
function fail(error) {
  console.error(error)
  process.exit(1)
}

/** `start` gives a watcher with Rollup's events. */
const rollupLike = (entryPoint, start) => ({
  async watch(job, built) {
    // Rollup takes its working folder as the app's.
    process.chdir(job.root)
    let described
    const describer = {
      name: 'describe',
      writeBundle(_, files) {
        if (described) return
        const firstLoad = new Set(['main.js'])
        for (const file of firstLoad) for (const other of files[file].imports) firstLoad.add(other)
        described = { modules: [...this.getModuleIds()].length, firstLoad: [...firstLoad] }
      },
    }
    const watcher = await start(job, [...(await pluginsFor(entryPoint, job)), describer], {
      input: { input: join(job.root, job.entry), onLog() {} },
      output: { dir: job.folder, entryFileNames: 'main.js', sourcemap: job.sourceMaps },
    })
    watcher.on('event', ({ code, error, duration }) => {
      if (error) fail(error)
      if (code === 'BUNDLE_END') built({ time: duration, describe: () => described })
    })
  },
})

const define = { 'process.env.NODE_ENV': '"production"' }

async function rollupCss({ root }) {
  const processor = (await load('postcss'))([(await load('@tailwindcss/postcss'))()])
  const transform = async (css) => (await processor.process(css, { from: join(root, 'src/app.css') })).css
  return (await load('rollup-plugin-import-css'))({ transform, output: 'main.css' })
}

async function watchRollup(job, plugins, { input, output }) {
  const { watch } = await import('rollup')
  const { nodeResolve } = await import('@rollup/plugin-node-resolve')
  const { default: esbuild, minify } = await import('rollup-plugin-esbuild')
  const sourceMap = job.sourceMaps
  const production = {
    name: 'production',
    transform: (code) => ({ code: code.replaceAll('process.env.NODE_ENV', '"production"'), map: null }),
  }
  return watch({
    ...input,
    output,
    plugins: [
      production,
      job.loaders && [esbuild({ sourceMap, jsx: 'automatic' }), await rollupCss(job)],
      nodeResolve({ browser: true, extensions: EXTENSIONS }),
      (await load('@rollup/plugin-commonjs'))(),
      ...plugins,
      minify({ sourceMap }),
    ],
  })
}

const watchRolldown = async (job, plugins, { input, output }) =>
  (await import('rolldown')).watch({
    ...input,
    plugins: [job.loaders && (await rollupCss(job)), ...plugins],
    moduleTypes: { '.css': 'js' },
    transform: { define },
    output: { ...output, minify: true },
  })

const watchVite = async (job, plugins, { input, output: { dir, sourcemap, ...output } }) =>
  (await import('vite')).build({
    base: './',
    configFile: false,
    logLevel: 'silent',
    plugins: [
      job.loaders && [(await load('@vitejs/plugin-react'))(), (await load('@tailwindcss/vite'))()],
      ...plugins,
    ],
    build: {
      outDir: dir,
      sourcemap,
      watch: {},
      reportCompressedSize: false,
      rolldownOptions: { ...input, output },
    },
  })

export const targets = {
  webpack: webpackLike('webpack', () => load('webpack'), webpackLoaders),
  Rspack: webpackLike('rspack', async () => (await import('@rspack/core')).rspack, rspackLoaders),
  Rollup: rollupLike('rollup', watchRollup),
  Rolldown: rollupLike('rolldown', watchRolldown),
  Vite: rollupLike('vite', watchVite),
}

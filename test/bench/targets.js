// The bundlers that the benchmarks run. Each loads lazily, in a process of its own.
import { join } from 'node:path'
import { expose } from './apps.js'

/** The least that a plugin of this kind can do: parse each view, and hook into IDs or add a line to the view. */
const FLOOR = 'only parsing the views'

const loadPlugin = async (entryPoint) => (await import(`../../dist/${entryPoint}.js`)).default({ expose })

function webpackLike(entryPoint, load) {
  const hashedIds = (tools) => ({
    plugins: [new tools.ids.HashedModuleIdsPlugin({ hashDigestLength: 8 })],
    optimization: { moduleIds: false },
  })
  const settings = {
    'no plugin': () => ({}),
    'hashed IDs': hashedIds,
    'hashed IDs, unoptimised': (tools) => ({
      ...hashedIds(tools),
      optimization: { moduleIds: false, concatenateModules: false, mangleExports: false },
    }),
    [FLOOR]: () => ({
      module: { rules: [{ test: /views/, loader: `${import.meta.dirname}/parsing-loader.cjs` }] },
      plugins: [
        {
          apply: ({ hooks }) =>
            hooks.thisCompilation.tap('empty', (compilation) =>
              compilation.hooks.beforeModuleIds.tap('empty', () => {}),
            ),
        },
      ],
    }),
    'unplugin-overrides': async () => ({ plugins: [await loadPlugin(entryPoint)] }),
  }
  return {
    variants: Object.keys(settings),
    /** Builds src/index.js into `<folder>/main.js`, and calls `built` after that and after every edit. */
    async watch({ root, folder, variant, sourceMaps }, built) {
      const tools = await load()
      const config = {
        mode: 'production',
        context: root,
        cache: true,
        devtool: sourceMaps && 'source-map',
        performance: false,
        output: { path: folder, publicPath: '' },
      }
      tools({ ...config, ...(await settings[variant](tools)) }).watch(
        { aggregateTimeout: 20, ignored: /node_modules/ },
        (error, stats) => {
          if (error || stats.hasErrors()) throw error ?? new Error(stats.toString('errors-only'))
          built({ time: stats.endTime - stats.startTime, modules: () => stats.compilation.modules.size })
        },
      )
    },
  }
}

async function parsingPlugin() {
  const [{ parseSync }, { MagicString }] = await Promise.all([import('oxc-parser'), import('magic-string')])
  const handler = (code) => {
    const output = new MagicString(code).appendLeft(parseSync('view.js', code).program.end, '\n;')
    return { code: output.toString(), map: null }
  }
  return { name: 'parse', transform: { filter: { id: /views/ }, handler } }
}

/** `start` takes the plugins and gives a watcher with Rollup's events. */
function rollupLike(entryPoint, start) {
  return {
    variants: ['no plugin', FLOOR, 'unplugin-overrides'],
    async watch({ root, folder, variant, sourceMaps }, built) {
      // Rollup takes its working folder as the app's.
      process.chdir(root)
      const plugins =
        variant === 'no plugin' ? [] : [await (variant === FLOOR ? parsingPlugin() : loadPlugin(entryPoint))]
      let modules
      plugins.push({
        name: 'count',
        writeBundle: (_, files) =>
          void (modules = () => Object.values(files).flatMap((file) => file.moduleIds ?? []).length),
      })
      const input = { input: join(root, 'src/index.js'), onLog() {} }
      const watcher = await start(plugins, input, {
        dir: folder,
        entryFileNames: 'main.js',
        sourcemap: sourceMaps,
      })
      watcher.on('event', ({ code, error, duration }) => {
        if (error) throw error
        if (code === 'BUNDLE_END') built({ time: duration, modules })
      })
    },
  }
}

const define = { 'process.env.NODE_ENV': '"production"' }

async function watchRollup(plugins, input, output) {
  const { watch } = await import('rollup')
  const { nodeResolve } = await import('@rollup/plugin-node-resolve')
  const { default: commonjs } = await import('@rollup/plugin-commonjs')
  const { minify } = await import('terser')
  const production = {
    name: 'production',
    transform: (code) => ({ code: code.replaceAll('process.env.NODE_ENV', '"production"'), map: null }),
    renderChunk: (code) => minify(code, { module: true, sourceMap: output.sourcemap }),
  }
  return watch({
    ...input,
    output,
    plugins: [production, nodeResolve({ browser: true }), commonjs(), ...plugins],
  })
}

const watchRolldown = async (plugins, input, output) =>
  (await import('rolldown')).watch({
    ...input,
    plugins,
    transform: { define },
    output: { ...output, minify: true },
  })

const watchVite = async (plugins, input, { dir, sourcemap, ...output }) =>
  (await import('vite')).build({
    base: './',
    configFile: false,
    logLevel: 'silent',
    plugins,
    build: {
      outDir: dir,
      sourcemap,
      watch: {},
      reportCompressedSize: false,
      rolldownOptions: { ...input, output },
    },
  })

export const targets = {
  webpack: webpackLike('webpack', async () => (await import('webpack')).default),
  Rspack: webpackLike('rspack', async () => (await import('@rspack/core')).rspack),
  Rollup: rollupLike('rollup', watchRollup),
  Rolldown: rollupLike('rolldown', watchRolldown),
  Vite: rollupLike('vite', watchVite),
}

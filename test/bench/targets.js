// The bundlers that the benchmarks run. Each loads lazily, in a process of its own.
import { expose } from './apps.js'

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
    // The least that a plugin of this kind can cost.
    'an empty loader and ID hook': () => ({
      module: { rules: [{ test: /views/, loader: `${import.meta.dirname}/empty-loader.cjs` }] },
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
    async watch(root, folder, variant, built) {
      const tools = await load()
      const config = {
        mode: 'production',
        context: root,
        cache: true,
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

export const targets = {
  webpack: webpackLike('webpack', async () => (await import('webpack')).default),
  Rspack: webpackLike('rspack', async () => (await import('@rspack/core')).rspack),
}

// One production build of the shop, in this process: node shop-build.js <Rspack|Vite> <plain|overrides|host|remote> <root> [tuned]
import { join } from 'node:path'

const [bundler, way, root, isTuned] = process.argv.slice(2)
const dist = join(import.meta.dirname, '../../dist')
const alias = { 'unplugin-overrides/runtime': join(dist, 'runtime.js') }

async function overrides(entryPoint) {
  const { default: plugin } = await import(`../../dist/${entryPoint}.js`)
  return plugin({ defaults: 2, expose: 'src/views/**', framework: 'react' })
}

async function federation() {
  const { ModuleFederationPlugin } = await import('@module-federation/enhanced/rspack')
  // The remote uses the host's runtime, and that leaves out what this app does not need.
  const smallest = {
    [way === 'host' ? 'provideExternalRuntime' : 'externalRuntime']: true,
    optimization: { disableSnapshot: true, target: 'web' },
  }
  return new ModuleFederationPlugin({
    dts: false,
    experiments: isTuned ? smallest : {},
    shared: { react: { singleton: true, requiredVersion: false } },
    ...(way === 'host'
      ? { name: 'host', remotes: { tenant: 'tenant@/remote/remoteEntry.js' } }
      : { name: 'tenant', filename: 'remoteEntry.js', exposes: { './views': './src/views.js' } }),
  })
}

async function buildWithRspack() {
  const { rspack } = await import('@rspack/core')
  const jsc = {
    target: 'es2022',
    parser: { syntax: 'ecmascript', jsx: true },
    transform: { react: { runtime: 'automatic' } },
  }
  const isRemote = way === 'remote'
  const config = {
    mode: 'production',
    context: root,
    entry: isRemote ? {} : './src/index.js',
    devtool: false,
    output: { path: join(root, 'dist'), publicPath: isRemote ? '/remote/' : '/', uniqueName: way },
    resolve: { alias },
    module: { rules: [{ test: /\.jsx$/, loader: 'builtin:swc-loader', options: { jsc } }] },
    plugins: [
      !isRemote && new rspack.HtmlRspackPlugin({ template: 'index.html' }),
      way !== 'plain' && (await (way === 'overrides' ? overrides('rspack') : federation())),
    ],
  }
  const stats = await new Promise((resolve, reject) =>
    rspack(config, (error, result) => (error ? reject(error) : resolve(result))),
  )
  if (stats.hasErrors()) throw new Error(stats.toString('errors-only'))
}

async function buildWithVite() {
  const { build } = await import('vite')
  const { default: react } = await import('@vitejs/plugin-react')
  const tags = [{ tag: 'script', attrs: { type: 'module', src: '/src/index.js' } }]
  const entry = { name: 'entry', transformIndexHtml: { order: 'pre', handler: () => tags } }
  const plugins = [entry, react(), way === 'overrides' && (await overrides('vite'))]
  await build({ root, configFile: false, logLevel: 'error', resolve: { alias }, plugins })
}

process.chdir(root)
await (bundler === 'Vite' ? buildWithVite() : buildWithRspack())
process.exit()

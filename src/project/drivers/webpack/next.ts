/** Next.js, whose webpack config is made by its own code from `next.config`. */
import { createRequire } from 'node:module'
import { join, relative } from 'node:path'
import type { Configuration, webpack } from 'webpack'
import { APP_LAYER, PAGES_LAYER } from '../../../bundlers/next/routers.js'
import { InputError } from '../../../compiler/diagnostics.js'
import type { DriverSetup, OpenDrivers } from '../driver.js'
import { SOURCE } from './adapt-config.js'
import { createDriver } from './driver.js'
import { nextTools } from './next-tools.js'

/** These describe a whole build for the server. */
const LEFT_OUT = /Manifest|ReactLoadable|CssChunking|Telemetry|SubresourceIntegrity/

/** Next.js has no public call for this, so these are the steps of `next build`. */
async function browserConfig(
  require: NodeJS.Require,
  { dir, scratch }: DriverSetup,
): Promise<[Configuration, string]> {
  const internal = (path: string): ReturnType<NodeJS.Require> => require(`next/dist/${path}`)
  const loaded = await internal('server/config').default('phase-production-build', dir, { silent: true })
  // SWC keeps its cache there, from native code.
  const config = { ...loaded, distDir: relative(dir, join(scratch, 'next')) }
  // Before Next.js 16, SWC's bindings load on first use.
  if (parseInt(require('next/package.json').version) >= 16)
    await internal('build/swc/install-bindings').installBindings(config.experimental.useWasmBinary)

  const { default: createConfig, loadProjectInfo } = internal('build/webpack-config')
  const { pagesDir, appDir } = internal('lib/find-pages-dir').findPagesDir(dir)
  const made = await createConfig(dir, {
    ...(await loadProjectInfo({ dir, config, dev: false })),
    config,
    pagesDir,
    appDir,
    compilerType: 'client',
    buildId: 'overrides',
    encryptionKey: '',
    entrypoints: {},
    rewrites: { beforeFiles: [], afterFiles: [], fallback: [] },
    runWebpackSpan: internal('trace').trace('overrides'),
  })
  // What a fork compiles to is the same in both layers. The app router's also refuses what only a server may import.
  return [made, appDir ? APP_LAYER : PAGES_LAYER]
}

export const openNext: OpenDrivers = async (setup) => {
  const require = createRequire(setup.config)
  try {
    require.resolve('next')
  } catch {
    throw new InputError(`next is not installed beside ${setup.config}.\nInstall the checkout's packages.`)
  }
  delete process.env.TURBOPACK
  process.env.NEXT_TELEMETRY_DISABLED = '1'
  require('next/dist/server/require-hook')

  const [config, layer] = await browserConfig(require, setup)
  const plugins = config.plugins!.filter((plugin) => plugin && !LEFT_OUT.test(plugin.constructor.name))
  // As a file's first loader, SWC would read it from native code, past the overlay.
  const rules = [
    ...config.module!.rules!,
    { test: /\.[cm]?[jt]sx?$/, enforce: 'pre', loader: SOURCE } as const,
  ]
  const bundler: typeof webpack = require('next/dist/compiled/webpack/webpack').webpack
  const driver = await createDriver(
    bundler,
    { ...config, plugins, module: { ...config.module, rules } },
    setup,
    layer,
  )
  return [{ ...driver, build: (work) => driver.build((tools) => work(nextTools(tools))) }]
}

/** What `withOverrides` makes of a Next.js config. */
import type { Compiler, Configuration, WebpackPluginInstance } from 'webpack'
import { OverridesError, PLUGIN_NAME } from '../../common/errors.js'
import { checkOptions } from '../../options/check-options.js'
import type { CheckedOptions, Options } from '../../options/options.js'
import { listOf } from '../../options/patterns.js'
import { releaseMakers } from '../webpack/release-maker.js'
import { addPageLoader } from './page-loader.js'
import { BUILT_IN_REACT } from './public-paths.js'
import { makeRelease } from './release.js'
import { serverComponentCheck } from './server-components.js'

interface NextConfig {
  webpack?: ((config: Configuration, context: { isServer: boolean }) => Configuration) | null
  generateBuildId?: () => unknown
  compiler?: object
}

type CreatePlugin = (options: Options) => WebpackPluginInstance

/** Next.js makes a script of each, which a pattern for a folder would expose. */
const NO_PICTURES = '!**/*.{png,jpg,jpeg,gif,webp,avif,ico,bmp}'

const NO_TURBOPACK = 'Turbopack cannot make modules replaceable, so no override would apply.'

/** `next dev` and a custom server load the config under Turbopack too, so the error waits for a step of a build. */
function refuseTurbopack(config: NextConfig): NextConfig {
  if (process.env.NODE_ENV === 'development') {
    console.warn(`[${PLUGIN_NAME}] ${NO_TURBOPACK} To try overrides, run \`next dev --webpack\`.`)
    return config
  }
  function refuse(): never {
    throw new OverridesError(
      `${NO_TURBOPACK} Build with \`next build --webpack\`, or before Next.js 16 without \`--turbopack\`.`,
    )
  }
  // The first stops the build before it compiles, but a build with a `deploymentId` does not call it.
  return {
    ...config,
    generateBuildId: refuse,
    compiler: { ...config.compiler, runAfterProductionCompile: refuse },
  }
}

function browserPlugin(options: CheckedOptions, createPlugin: CreatePlugin): WebpackPluginInstance {
  const patterns = options.expose && {
    expose: [...listOf(options.expose), NO_PICTURES],
    shared: [...listOf(options.shared), BUILT_IN_REACT],
  }
  return {
    apply(compiler: Compiler) {
      releaseMakers.set(compiler, makeRelease)
      if (options.expose) addPageLoader(compiler)
      createPlugin({ ...options, ...patterns }).apply(compiler)
    },
  }
}

export function withPlugin<Config>(
  given: Config,
  options: Options | undefined,
  create: CreatePlugin,
): Config {
  const checked = checkOptions(options)

  function extend(config: unknown): unknown {
    if (config instanceof Promise) return config.then(extend)
    if (typeof config === 'function') return (...args: unknown[]) => extend(config(...args))
    if (!config || typeof config !== 'object' || 'expose' in config)
      throw new OverridesError(
        'Give `withOverrides` the Next.js config first: withOverrides(nextConfig, { expose }).',
      )
    const own = config as NextConfig
    if (process.env.TURBOPACK) return refuseTurbopack(own)

    const webpack: NextConfig['webpack'] = (base, context) => {
      const result = own.webpack ? own.webpack(base, context) : base
      // The server renders originals, so only the browser's build needs IDs and a runtime.
      const plugin = context.isServer ? serverComponentCheck(checked) : browserPlugin(checked, create)
      // Next.js explains a function that returns nothing.
      return result && { ...result, plugins: [...(result.plugins ?? []), plugin] }
    }
    return { ...own, webpack }
  }
  return extend(given) as Config
}

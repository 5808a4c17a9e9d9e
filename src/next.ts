import { withPlugin } from './bundlers/next/config.js'
import type { Options } from './options/options.js'
import webpack from './webpack.js'

/** Adds the plugin to a Next.js config: an object, a promise of one, or a function that gives either. */
export function withOverrides<Config extends object>(nextConfig: Config, options?: Options): Config {
  return withPlugin(nextConfig, options, webpack)
}

import type { RspackPluginInstance } from '@rspack/core'
import { rspack } from './adapters/rspack.js'
import { pluginFor } from './adapters/webpack-like/apply.js'
import type { Options } from './core/options.js'

const overrides: (options?: Options) => RspackPluginInstance = pluginFor(rspack)
export default overrides

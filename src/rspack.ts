import type { RspackPluginInstance } from '@rspack/core'
import { rspack } from './bundlers/webpack/rspack.js'
import { pluginFor } from './bundlers/webpack/apply.js'
import type { Options } from './options/options.js'

const overrides: (options?: Options) => RspackPluginInstance = pluginFor(rspack)
export default overrides

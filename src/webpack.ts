import type { WebpackPluginInstance } from 'webpack'
import { webpack } from './bundlers/webpack/webpack.js'
import { pluginFor } from './bundlers/webpack/apply.js'
import type { Options } from './options/options.js'

const overrides: (options?: Options) => WebpackPluginInstance = pluginFor(webpack)
export default overrides

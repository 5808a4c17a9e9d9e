import type { WebpackPluginInstance } from 'webpack'
import { webpack } from './adapters/webpack.js'
import { pluginFor } from './adapters/webpack-like/apply.js'
import type { Options } from './core/options.js'

const overrides: (options?: Options) => WebpackPluginInstance = pluginFor(webpack)
export default overrides

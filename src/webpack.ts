import { webpackFamily } from './bundlers/webpack/adapter.js'
import { pluginWith } from './plugin.js'

export default pluginWith(webpackFamily).webpack

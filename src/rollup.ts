import { rollupFamily } from './bundlers/rollup/adapter.js'
import { pluginWith } from './plugin.js'

export default pluginWith(rollupFamily).rollup

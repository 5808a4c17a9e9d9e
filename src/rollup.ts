import type { Plugin } from 'rollup'
import { rollup } from './bundlers/rollup/rollup.js'
import { checkOptions } from './options/check-options.js'
import { PLUGIN_NAME } from './common/errors.js'
import type { Options } from './options/options.js'

const overrides = (options?: Options): Plugin => ({ name: PLUGIN_NAME, ...rollup(checkOptions(options)) })
export default overrides

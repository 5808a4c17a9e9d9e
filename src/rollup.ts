import type { Plugin } from 'rollup'
import { rollup } from './adapters/rollup.js'
import { checkOptions } from './core/check-options.js'
import { PLUGIN_NAME } from './core/errors.js'
import type { Options } from './core/options.js'

const overrides = (options?: Options): Plugin => ({ name: PLUGIN_NAME, ...rollup(checkOptions(options)) })
export default overrides

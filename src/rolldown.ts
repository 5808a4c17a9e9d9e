import type { Plugin } from 'rolldown'
import { rolldown } from './adapters/rolldown.js'
import { checkOptions } from './core/check-options.js'
import { PLUGIN_NAME } from './core/errors.js'
import type { Options } from './core/options.js'

const overrides = (options?: Options): Plugin => ({ name: PLUGIN_NAME, ...rolldown(checkOptions(options)) })
export default overrides

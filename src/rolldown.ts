import type { Plugin } from 'rolldown'
import { rolldown } from './bundlers/rollup/rolldown.js'
import { checkOptions } from './options/check-options.js'
import { PLUGIN_NAME } from './common/errors.js'
import type { Options } from './options/options.js'

const overrides = (options?: Options): Plugin => ({ name: PLUGIN_NAME, ...rolldown(checkOptions(options)) })
export default overrides

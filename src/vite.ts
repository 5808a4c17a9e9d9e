import type { Plugin } from 'vite'
import { vite } from './adapters/vite.js'
import { checkOptions } from './core/check-options.js'
import { PLUGIN_NAME } from './core/errors.js'
import type { Options } from './core/options.js'

const overrides = (options?: Options): Plugin => ({ name: PLUGIN_NAME, ...vite(checkOptions(options)) })
export default overrides

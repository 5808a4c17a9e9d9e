import type { Plugin } from 'vite'
import { vite } from './bundlers/vite/vite.js'
import { checkOptions } from './options/check-options.js'
import { PLUGIN_NAME } from './common/errors.js'
import type { Options } from './options/options.js'

const overrides = (options?: Options): Plugin => ({ name: PLUGIN_NAME, ...vite(checkOptions(options)) })
export default overrides

import { checkingCompiler } from './adapters/rspack.js'
import { unplugin } from './plugin.js'

const overrides: typeof unplugin.rspack = (options) => checkingCompiler(unplugin.rspack(options))
export default overrides

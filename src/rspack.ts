import { unplugin } from './plugin.js'

const overrides: typeof unplugin.rspack = unplugin.rspack
export default overrides

import { unplugin } from './plugin.js'

const overrides: typeof unplugin.rollup = unplugin.rollup
export default overrides

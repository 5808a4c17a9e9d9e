import { unplugin } from './plugin.js'

const overrides: typeof unplugin.webpack = unplugin.webpack
export default overrides

import { unplugin } from './plugin.js'

const overrides: typeof unplugin.rsbuild = unplugin.rsbuild
export default overrides

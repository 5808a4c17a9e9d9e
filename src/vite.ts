import { unplugin } from './plugin.js'

const overrides: typeof unplugin.vite = unplugin.vite
export default overrides

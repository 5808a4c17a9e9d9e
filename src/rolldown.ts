import { unplugin } from './plugin.js'

const overrides: typeof unplugin.rolldown = unplugin.rolldown
export default overrides

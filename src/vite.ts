import { viteAdapter } from './bundlers/vite/adapter.js'
import { pluginWith } from './plugin.js'

export default pluginWith(viteAdapter).vite

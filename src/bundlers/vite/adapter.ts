import type { PluginAdapter } from '../adapter.js'
import { measureVite } from './record/measure.js'
import { vite } from './vite.js'

export const viteAdapter: PluginAdapter = {
  hooks: (options) => ({ vite: vite(options) }),
  measuringHooks: (request, options) => ({ vite: measureVite(request, options) }),
}

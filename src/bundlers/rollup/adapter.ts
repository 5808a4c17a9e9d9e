import type { UnpluginOptions } from 'unplugin'
import type { PluginAdapter } from '../adapter.js'
import { measuringHooks } from './record/measure.js'
import { rolldown } from './rolldown.js'
import { rollup } from './rollup.js'

export const rollupFamily: PluginAdapter = {
  hooks: (options) => ({ rollup: rollup(options), rolldown: rolldown(options) }),
  measuringHooks(request, options) {
    const hooks = measuringHooks(request, options, () => process.cwd())
    return { rollup: hooks, rolldown: hooks as UnpluginOptions['rolldown'] }
  },
}

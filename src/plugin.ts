/** The one unplugin factory. Each entry point gives it only its own bundler's adapter, and so loads no other. */
import { createUnplugin, type UnpluginInstance, type UnpluginOptions } from 'unplugin'
import type { PluginAdapter } from './bundlers/adapter.js'
import { OverridesError, PLUGIN_NAME } from './common/errors.js'
import { measureRequest } from './manifest/measurement.js'
import { checkOptions } from './options/check-options.js'
import type { Options } from './options/options.js'
import { STAND_IN, type StandIn } from './options/stand-in.js'

export type Instance = UnpluginInstance<Options | undefined, false>

const SUPPORTED = ['webpack', 'rspack', 'rsbuild', 'rollup', 'rolldown', 'vite']

export function pluginWith(...adapters: PluginAdapter[]): Instance {
  const combine = (name: string, partOf: (adapter: PluginAdapter) => object): UnpluginOptions =>
    Object.assign({ name }, ...adapters.map(partOf))

  const instance: Instance = createUnplugin((options, { framework }) => {
    const checked = checkOptions(options)
    const standIn = Reflect.get(globalThis, STAND_IN) as StandIn | undefined
    if (standIn) return standIn(checked)
    if (!SUPPORTED.includes(framework))
      throw new OverridesError(`There is no adapter for ${framework}. Use one of: ${SUPPORTED.join(', ')}.`)

    const plugin = combine(PLUGIN_NAME, (adapter) => adapter.hooks(checked))
    const request = measureRequest()
    if (!request) return plugin
    const measuring = combine(`${PLUGIN_NAME}:measure`, (adapter) => adapter.measuringHooks(request, checked))
    // unplugin takes a list too. Users' configs only ever get one plugin, so the type says that.
    return [...(request.isBaseline ? [] : [plugin]), measuring] as never
  })
  return adapters.reduce((wrapped, { wrap }) => wrap?.(wrapped) ?? wrapped, instance)
}

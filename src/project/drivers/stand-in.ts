/** While a config loads here, our own plugin must do nothing but tell its options. */
import type { UnpluginOptions } from 'unplugin'
import { PLUGIN_NAME } from '../../common/errors.js'
import { STAND_IN } from '../../options/stand-in.js'
import type { Options } from '../../options/options.js'

const byCompiler = new WeakMap<object, Options>()

function standIn(options: Options): UnpluginOptions {
  const apply = (compiler: object): void => void byCompiler.set(compiler, options)
  const plugin = { api: { options } }
  return {
    name: PLUGIN_NAME,
    webpack: apply,
    rspack: apply,
    rsbuild: { setup: (api) => api.modifyRspackConfig((config) => void config.plugins.push({ apply })) },
    rollup: plugin,
    rolldown: plugin,
    vite: plugin,
  }
}

export const installStandIn = (): void => void Reflect.set(globalThis, STAND_IN, standIn)

export const optionsOfCompiler = (compiler: object): Options | undefined => byCompiler.get(compiler)

export const optionsOfPlugins = (plugins: readonly { name?: string; api?: unknown }[]): Options | undefined =>
  (plugins.find(({ name }) => name === PLUGIN_NAME)?.api as { options?: Options } | undefined)?.options

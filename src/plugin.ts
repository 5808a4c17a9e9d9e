import { createUnplugin, type UnpluginInstance } from 'unplugin'
import type { Compiler } from 'webpack'
import { rolldown } from './bundlers/rollup/rolldown.js'
import { rollup } from './bundlers/rollup/rollup.js'
import { RSBUILD_VERSIONS, rspack } from './bundlers/webpack/rspack.js'
import { vite } from './bundlers/vite/vite.js'
import { applyTo } from './bundlers/webpack/apply.js'
import { webpack } from './bundlers/webpack/webpack.js'
import { STAND_IN, type StandIn } from './options/stand-in.js'
import { checkVersion } from './bundlers/versions.js'
import { checkOptions } from './options/check-options.js'
import { OverridesError, PLUGIN_NAME } from './common/errors.js'
import type { Options } from './options/options.js'

const SUPPORTED = ['webpack', 'rspack', 'rsbuild', 'rollup', 'rolldown', 'vite']

const instance: UnpluginInstance<Options | undefined, false> = createUnplugin((options, { framework }) => {
  const checked = checkOptions(options)
  const standIn = Reflect.get(globalThis, STAND_IN) as StandIn | undefined
  if (standIn) return standIn(checked)
  if (!SUPPORTED.includes(framework)) {
    throw new OverridesError(`There is no adapter for ${framework}. Use one of: ${SUPPORTED.join(', ')}.`)
  }
  const applyToRspack = (compiler: unknown): void => applyTo(compiler as Compiler, checked, rspack)
  return {
    name: PLUGIN_NAME,
    webpack: (compiler) => applyTo(compiler, checked, webpack),
    rspack: applyToRspack,
    rsbuild: {
      setup(api) {
        checkVersion('Rsbuild', api.context.version, RSBUILD_VERSIONS)
        api.modifyRspackConfig((config) => void config.plugins.push({ apply: applyToRspack }))
      },
    },
    rollup: rollup(checked),
    rolldown: rolldown(checked),
    vite: vite(checked),
  }
})

export const unplugin: typeof instance = {
  ...instance,
  // unplugin reads Rspack's objects before it calls the factory, and would fail obscurely on any other compiler.
  rspack: (options) => ({
    apply(compiler) {
      checkVersion(rspack.name, rspack.version(compiler as unknown as Compiler), rspack.supported)
      instance.rspack(options).apply(compiler)
    },
  }),
}

import { createUnplugin, type UnpluginInstance, type UnpluginOptions } from 'unplugin'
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
import type { CheckedOptions, Options } from './options/options.js'
import { measuringHooks } from './bundlers/rollup/record/measure.js'
import { measureVite } from './bundlers/vite/record/measure.js'
import type { WebpackLike } from './bundlers/webpack/bundler.js'
import { measureWebpack } from './bundlers/webpack/record/measure.js'
import { measureRequest, type MeasureRequest } from './manifest/measurement.js'

const SUPPORTED = ['webpack', 'rspack', 'rsbuild', 'rollup', 'rolldown', 'vite']

/** The parts for webpack, Rspack and Rsbuild, from one function of a compiler. */
function forWebpackLikes(
  apply: (compiler: Compiler, bundler: WebpackLike) => void,
): Partial<UnpluginOptions> {
  const applyToRspack = (compiler: unknown): void => apply(compiler as Compiler, rspack)
  return {
    webpack: (compiler) => apply(compiler, webpack),
    rspack: applyToRspack,
    rsbuild: {
      setup(api) {
        checkVersion('Rsbuild', api.context.version, RSBUILD_VERSIONS)
        api.modifyRspackConfig((config) => void config.plugins.push({ apply: applyToRspack }))
      },
    },
  }
}

/** Joins a build that the `cost` command has started. */
function measuringPlugin(request: MeasureRequest, options: CheckedOptions): UnpluginOptions {
  const hooks = measuringHooks(request, options, () => process.cwd())
  return {
    name: `${PLUGIN_NAME}:measure`,
    ...forWebpackLikes((compiler) => measureWebpack(compiler, request, options)),
    rollup: hooks,
    rolldown: hooks as UnpluginOptions['rolldown'],
    vite: measureVite(request, options),
  }
}

const instance: UnpluginInstance<Options | undefined, false> = createUnplugin((options, { framework }) => {
  const checked = checkOptions(options)
  const standIn = Reflect.get(globalThis, STAND_IN) as StandIn | undefined
  if (standIn) return standIn(checked)
  if (!SUPPORTED.includes(framework)) {
    throw new OverridesError(`There is no adapter for ${framework}. Use one of: ${SUPPORTED.join(', ')}.`)
  }
  const plugin: UnpluginOptions = {
    name: PLUGIN_NAME,
    ...forWebpackLikes((compiler, bundler) => applyTo(compiler, checked, bundler)),
    rollup: rollup(checked),
    rolldown: rolldown(checked),
    vite: vite(checked),
  }
  const request = measureRequest()
  if (!request) return plugin
  // unplugin takes a list too. Users' configs only ever get one plugin, so the type says that.
  return [...(request.isBaseline ? [] : [plugin]), measuringPlugin(request, checked)] as never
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

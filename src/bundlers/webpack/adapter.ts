import type { UnpluginOptions } from 'unplugin'
import type { Compiler } from 'webpack'
import type { PluginAdapter } from '../adapter.js'
import { checkVersion } from '../versions.js'
import { applyTo } from './apply.js'
import type { WebpackLike } from './bundler.js'
import { measureWebpack } from './record/measure.js'
import { RSBUILD_VERSIONS, rspack } from './rspack.js'
import { webpack } from './webpack.js'

/** The parts for webpack, Rspack and Rsbuild, from one function of a compiler. */
function forEach(apply: (compiler: Compiler, bundler: WebpackLike) => void): Partial<UnpluginOptions> {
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

export const webpackFamily: PluginAdapter = {
  hooks: (options) => forEach((compiler, bundler) => applyTo(compiler, options, bundler)),
  measuringHooks: (request, options) => forEach((compiler) => measureWebpack(compiler, request, options)),
  wrap: (instance) => ({
    ...instance,
    // unplugin reads Rspack's objects before it calls the factory, and would fail obscurely on any other compiler.
    rspack: (options) => ({
      apply(compiler) {
        checkVersion(rspack.name, rspack.version(compiler as unknown as Compiler), rspack.supported)
        instance.rspack(options).apply(compiler)
      },
    }),
  }),
}

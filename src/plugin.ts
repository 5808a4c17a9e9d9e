import { createUnplugin, type UnpluginInstance } from 'unplugin'
import type { Compiler } from 'webpack'
import { rolldown } from './adapters/rolldown.js'
import { rollup } from './adapters/rollup.js'
import { rspack } from './adapters/rspack.js'
import { vite } from './adapters/vite.js'
import { applyTo } from './adapters/webpack-like/apply.js'
import { webpack } from './adapters/webpack.js'
import { checkOptions } from './core/check-options.js'
import { OverridesError, PLUGIN_NAME } from './core/errors.js'
import type { Options } from './core/options.js'

const SUPPORTED = ['webpack', 'rspack', 'rsbuild', 'rollup', 'rolldown', 'vite']

export const unplugin: UnpluginInstance<Options | undefined, false> = createUnplugin(
  (options, { framework }) => {
    const checked = checkOptions(options)
    if (!SUPPORTED.includes(framework)) {
      throw new OverridesError(`There is no adapter for ${framework}. Use one of: ${SUPPORTED.join(', ')}.`)
    }
    const applyToRspack = (compiler: unknown): void => applyTo(compiler as Compiler, checked, rspack)
    return {
      name: PLUGIN_NAME,
      webpack: (compiler) => applyTo(compiler, checked, webpack),
      rspack: applyToRspack,
      rsbuild: {
        setup: (api) =>
          api.modifyRspackConfig((config) => void config.plugins.push({ apply: applyToRspack })),
      },
      rollup: rollup(checked),
      rolldown: rolldown(checked),
      vite: vite(checked),
    }
  },
)

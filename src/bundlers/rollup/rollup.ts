import type { Plugin, RollupOptions } from 'rollup'
import type { CheckedOptions } from '../../options/options.js'
import { checkVersion } from '../versions.js'
import { createPlugin } from './plugin.js'

export const ROLLUP_VERSIONS: [string, string] = ['4.2.0', '5.0.0']

export const rollup = (options: CheckedOptions): Omit<Plugin, 'name'> =>
  createPlugin(options, {
    transformOrder: 'post',
    settings({ meta }, input) {
      checkVersion('Rollup', meta.rollupVersion, ROLLUP_VERSIONS)
      // The command line and `watch` pass the outputs along. Another plugin may still ask for source maps.
      const { output } = input as RollupOptions
      return {
        bundler: 'rollup',
        folder: process.cwd(),
        followsLinks: !input.preserveSymlinks,
        outputs: output && [output].flat().map((given) => ({ ...given, sourcemap: true })),
        define: {},
        aliases: {},
      }
    },
  })

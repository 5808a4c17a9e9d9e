import type { Plugin } from 'rollup'
import type { CheckedOptions } from '../../options/options.js'
import { checkVersion } from '../versions.js'
import { createPlugin } from './plugin.js'

export const ROLLUP_VERSIONS: [string, string] = ['4.40.0', '5.0.0']

export const rollup = (options: CheckedOptions): Omit<Plugin, 'name'> =>
  createPlugin(options, {
    order: 'post',
    settings({ meta }, input) {
      checkVersion('Rollup', meta.rollupVersion, ROLLUP_VERSIONS)
      const followsLinks = !input.preserveSymlinks
      return {
        bundler: 'rollup',
        folder: process.cwd(),
        followsLinks,
        withMaps: () => true,
        define: {},
        aliases: {},
      }
    },
  })

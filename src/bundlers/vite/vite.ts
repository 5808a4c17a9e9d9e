import { isAbsolute } from 'node:path'
import type { Plugin, ResolvedConfig } from 'vite'
import { PLUGIN_NAME } from '../../common/errors.js'
import type { CheckedOptions } from '../../options/options.js'
import { checkVersion } from '../versions.js'
import { devServerPlugin } from './dev-server.js'
import { providedNames } from '../rollup/record/provided-names.js'
import { createPlugin } from '../rollup/plugin.js'
import { createSetup, type BundlerSettings } from '../rollup/setup.js'
import { viteConstants } from './record/constants.js'

const VITE_VERSIONS: [string, string] = ['7.0.0', '9.0.0']

function settingsOf(config: ResolvedConfig, bundler: BundlerSettings['bundler']): BundlerSettings {
  const aliases = config.resolve.alias.flatMap(({ find, replacement }) =>
    typeof find === 'string' && isAbsolute(replacement) ? [[find.replace(/\/$/, ''), replacement]] : [],
  )
  const { sourcemap, rollupOptions } = config.build
  const outputs = [rollupOptions.output ?? {}].flat()
  return {
    bundler,
    importsAssets: true,
    folder: config.root,
    followsLinks: !config.resolve.preserveSymlinks,
    outputs:
      bundler === 'browser' ? [{ sourcemap: true }] : outputs.map((output) => ({ sourcemap, ...output })),
    define: viteConstants(config),
    provided: providedNames(config.build.rollupOptions),
    aliases: Object.fromEntries(aliases),
  }
}

function check({ meta }: { meta: object }): void {
  // Vite tells its version from 7 on.
  checkVersion('Vite', (meta as { viteVersion?: string }).viteVersion ?? '6', VITE_VERSIONS)
}

function buildPlugin(options: CheckedOptions, config: ResolvedConfig): Plugin {
  const plugin = createPlugin(options, {
    settings: ({ meta }) => settingsOf(config, 'rolldownVersion' in meta ? 'rolldown' : 'rollup'),
  })
  return { ...(plugin as Omit<Plugin, 'name'>), name: PLUGIN_NAME }
}

export const vite = (options: CheckedOptions): Omit<Plugin, 'name'> => ({
  ...devServerPlugin((config) => createSetup(options, settingsOf(config, 'browser'))),
  // After the plugins that compile, and before Vite rewrites imports.
  enforce: 'post',
  config() {
    check(this ?? { meta: {} })
    // The runtime's entry point must go through the plugin to find its app.
    return {
      optimizeDeps: { exclude: ['unplugin-overrides/runtime'] },
      resolve: { noExternal: [PLUGIN_NAME] },
    }
  },
  applyToEnvironment: ({ name, config }) =>
    config.command === 'build' ? buildPlugin(options, config) : name === 'client',
})

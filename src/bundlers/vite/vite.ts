import { isAbsolute } from 'node:path'
import type { Plugin, ResolvedConfig } from 'vite'
import { OverridesError, PLUGIN_NAME } from '../../common/errors.js'
import type { CheckedOptions } from '../../options/options.js'
import { checkVersion } from '../versions.js'
import { devServerPlugin } from './dev-server.js'
import { providedNames } from '../rollup/record/provided-names.js'
import { createPlugin } from '../rollup/plugin.js'
import { createSetup, type BundlerSettings } from '../rollup/setup.js'
import { isNuxt, manifestMover, moveAfterNuxt, nuxtOptions } from './nuxt.js'
import { viteConstants } from './record/constants.js'

const VITE_VERSIONS: [string, string] = ['5.0.0', '9.0.0']

function settingsOf(config: ResolvedConfig, bundler: BundlerSettings['bundler']): BundlerSettings {
  const aliases = config.resolve.alias.flatMap(({ find, replacement }) =>
    typeof find === 'string' && isAbsolute(replacement) ? [[find.replace(/\/$/, ''), replacement]] : [],
  )
  const { sourcemap, rollupOptions } = config.build
  const outputs = [rollupOptions.output ?? {}].flat()
  return {
    bundler,
    importsAssets: true,
    isForServer: !!config.build.ssr,
    folder: config.root,
    followsLinks: !config.resolve.preserveSymlinks,
    outputs:
      bundler === 'browser' ? [{ sourcemap: true }] : outputs.map((output) => ({ sourcemap, ...output })),
    define: viteConstants(config),
    provided: providedNames(config.build.rollupOptions),
    aliases: Object.fromEntries(aliases),
  }
}

function buildPlugin(options: CheckedOptions, config: ResolvedConfig): Plugin {
  const plugin = createPlugin(isNuxt(config) ? nuxtOptions(options) : options, {
    settings: ({ meta }) => settingsOf(config, 'rolldownVersion' in meta ? 'rolldown' : 'rollup'),
  })
  return {
    ...(plugin as Omit<Plugin, 'name'>),
    ...(isNuxt(config) && manifestMover(config, options)),
    name: PLUGIN_NAME,
  }
}

const serverPlugin = (options: CheckedOptions): Omit<Plugin, 'name'> =>
  devServerPlugin((config) =>
    createSetup(isNuxt(config) ? nuxtOptions(options) : options, settingsOf(config, 'browser')),
  )

/** Vite 5 has no `applyToEnvironment`, so the plugin replaces itself in each config's own list. */
function replaceInVite5(
  config: ResolvedConfig,
  options: CheckedOptions,
  isOurs: (plugin: Plugin) => boolean,
): void {
  // Vite 4 has a list here.
  if (typeof config.worker?.plugins !== 'function')
    throw new OverridesError(
      `Vite 4 and older are not supported: this needs at least ${VITE_VERSIONS[0]}. Upgrade Vite.`,
    )
  const plugins = config.plugins as Plugin[]
  const at = plugins.findIndex(isOurs)
  if (at < 0) return
  plugins[at] =
    config.command === 'build'
      ? buildPlugin(options, config)
      : { ...serverPlugin(options), name: PLUGIN_NAME }
}

export function vite(options: CheckedOptions): Omit<Plugin, 'name'> {
  function configResolved(config: ResolvedConfig): void {
    const isOurs = (plugin: Plugin): boolean => plugin.configResolved === configResolved
    if (isNuxt(config)) moveAfterNuxt(config, isOurs)
    if (!config.environments) replaceInVite5(config, options, isOurs)
  }
  return {
    ...serverPlugin(options),
    // After the plugins that compile, and before Vite rewrites imports.
    enforce: 'post',
    config() {
      // Vite tells its version from 7 on.
      const version = this?.meta?.viteVersion
      if (version) checkVersion('Vite', version, VITE_VERSIONS)
      // The runtime's entry point must go through the plugin to find its app. Vite 5 has the setting under `ssr`.
      const bundled = { noExternal: [PLUGIN_NAME] }
      return {
        optimizeDeps: { exclude: ['unplugin-overrides/runtime'] },
        resolve: bundled,
        ...(!version && { ssr: bundled }),
      }
    },
    configResolved,
    applyToEnvironment: ({ name, config }) =>
      // Nuxt's server renders originals.
      config.command === 'build' && (name === 'client' || !isNuxt(config))
        ? buildPlugin(options, config)
        : name === 'client',
  }
}

/** The plugin for Rollup and Rolldown, and for Vite's builds. */
import type { InputOptions, MinimalPluginContext, Plugin } from 'rollup'
import { Readings } from '../../analysis/readings.js'
import { OverridesError, PLUGIN_NAME } from '../../common/errors.js'
import { isNewer } from '../../common/version.js'
import type { CheckedOptions } from '../../options/options.js'
import { COMMONJS_STEP, commonjsStep, createBuildHooks, type BuildCaches } from './build-hooks.js'
import { FILTERS_FROM, applyingOwnFilters } from './filters.js'
import { createSetup, type BundlerSettings } from './setup.js'

/** What differs between the three. */
export interface Adapter {
  /** Reads the bundler's settings, once its config is final. It also checks the bundler's version. */
  settings(context: MinimalPluginContext, input: InputOptions): BundlerSettings
  /** Plugins of Vite run in an order of their own, and must come before its import analysis. */
  transformOrder?: 'post'
}

async function flatten(plugins: unknown): Promise<Plugin[]> {
  const value = await plugins
  if (Array.isArray(value)) return (await Promise.all(value.map(flatten))).flat()
  return value ? [value as Plugin] : []
}

/**
 * Several configs can share one plugin object and build at once, and a hook cannot tell which build has called it.
 * So this object holds no build's state: it replaces itself, in each config, with one that does.
 */
export function createPlugin(checked: CheckedOptions, adapter: Adapter): Omit<Plugin, 'name'> {
  const caches: BuildCaches = { readings: new Readings(), rewrites: new Map() }

  const options: Plugin['options'] = {
    order: 'post',
    async handler(input) {
      const setup = createSetup(checked, adapter.settings(this, input))
      // A plugin that starts a build of its own may pass on the plugins of the one that it is in.
      const plugins = (await flatten(input.plugins)).filter(({ name }) => name !== COMMONJS_STEP)
      const isOurs = (plugin: Plugin): boolean => plugin.options === options || plugin.name === PLUGIN_NAME
      if (plugins.filter(isOurs).length > 1)
        throw new OverridesError('The plugin is in `plugins` twice. Keep one, and give it all the patterns.')

      const position = plugins.findIndex(isOurs)
      plugins[position] = {
        ...plugins[position]!,
        ...createBuildHooks(setup, input, caches, adapter.transformOrder),
      }
      const commonjs = plugins.findIndex(({ name }) => name === 'commonjs')
      if (setup.bundler === 'rollup' && commonjs >= 0 && setup.selection.expose.include.length > 0)
        plugins.splice(commonjs, 0, commonjsStep(setup))
      if (setup.bundler === 'rolldown' || !isNewer(FILTERS_FROM, this.meta.rollupVersion))
        return { ...input, plugins }
      const isFiltered = (plugin: Plugin): boolean => isOurs(plugin) || plugin.name === COMMONJS_STEP
      return {
        ...input,
        plugins: plugins.map((plugin) => (isFiltered(plugin) ? applyingOwnFilters(plugin) : plugin)),
      }
    },
  }
  return { options }
}

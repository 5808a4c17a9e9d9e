import type { UnpluginInstance, UnpluginOptions } from 'unplugin'
import type { MeasureRequest } from '../manifest/measurement.js'
import type { CheckedOptions, Options } from '../options/options.js'

type Instance = UnpluginInstance<Options | undefined, false>

/** What one or more bundlers add to the plugin. */
export interface PluginAdapter {
  hooks(options: CheckedOptions): Partial<UnpluginOptions>
  /** For a build that the `cost` command has started. */
  measuringHooks(request: MeasureRequest, options: CheckedOptions): Partial<UnpluginOptions>
  /** For what must come before unplugin's own code. */
  wrap?(instance: Instance): Instance
}

import type { Plugin, ResolvedConfig } from 'vite'
import type { MeasureRequest } from '../../../manifest/measurement.js'
import type { CheckedOptions } from '../../../options/options.js'
import { measuringHooks } from '../../rollup/record/measure.js'

/** Measures a build for the `cost` command. */
export function measureVite(request: MeasureRequest, options: CheckedOptions): Omit<Plugin, 'name'> {
  let resolved: ResolvedConfig
  function rootOf(context: object): string | undefined {
    const { root, build } =
      (context as { environment?: { config: ResolvedConfig } }).environment?.config ?? resolved
    return build.ssr ? undefined : root
  }
  return {
    ...(measuringHooks(request, options, rootOf) as Omit<Plugin, 'name'>),
    enforce: 'post',
    // Other plugins go by this to decide whether to make maps.
    config: () => ({ build: { sourcemap: 'hidden' } }),
    configResolved: (config) => void (resolved = config),
  }
}

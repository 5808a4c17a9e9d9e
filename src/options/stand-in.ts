import type { UnpluginOptions } from 'unplugin'
import type { Options } from './options.js'

export type StandIn = (options: Options) => UnpluginOptions

/**
 * Where `--project` leaves a factory for the plugin to use in place of its own. The config may import another
 * copy of this package, so it is a global.
 */
export const STAND_IN = Symbol.for('unplugin-overrides.stand-in')

import type { Exports } from '../api.js'

export type Getters = (() => unknown)[]

/**
 * An exposed ES module's code. It first hands over a getter for each export, and pauses if `start` asks it to,
 * with its function declarations in place and none of its statements run.
 */
export type MakeBody = (
  start: (getters: Getters) => unknown,
  changed: <T>(value: T) => T,
) => Iterator<unknown> | AsyncIterator<unknown>

/** What the host knows of a module, beside the runtime's slot. */
export interface ModuleState {
  /** When the bundle started on it, which is before the modules that it imports. */
  position?: number
  /** The bundle has come to its code, so everything that it imports has run or is in a cycle with it. */
  arrived?: boolean
  /** Each sets some of the bundle's variables, and tells whether any has changed. */
  bindings: ((exports: Exports, partial: Exports) => unknown)[]
  /** What the variables follow. */
  readFrom?: Exports
  /** The names that the original declares itself, in the order of its getters. */
  localNames?: string[]
  /** Getters for the names that the original passes on from other modules. */
  forwarded?: Exports
  makeBody?: MakeBody
  /** It is in a cycle, so its exports can be read while it runs. */
  cyclic?: boolean
  /** A first run that was opened early, for the sake of a cycle, and its exports. */
  primed?: [ReturnType<MakeBody>, Exports] | null
  /** Gives the exports, and runs the module if that is due. */
  getExports?: () => Exports
}

const states: Record<string, ModuleState> = {}

export const stateOf = (id: string): ModuleState => states[id] || (states[id] = { bindings: [] })

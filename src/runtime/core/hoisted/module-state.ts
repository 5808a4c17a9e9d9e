import type { Exports } from '../../api.js'
import { rowOf } from '../table.js'

export type Getters = (() => unknown)[]

/**
 * An exposed ES module's code. It first hands over a getter for each export, and pauses if `start` asks it to,
 * with its function declarations in place and none of its statements run.
 */
export type MakeBody = (
  start: (getters: Getters) => unknown,
  changed: <T>(value: T) => T,
) => Iterator<unknown> | AsyncIterator<unknown>

/**
 * Sets some of the bundle's variables from a module's exports, and tells whether any has changed.
 * While the module runs, `setSoFar` is its own exports object.
 */
export type Binding = (exports: Exports, setSoFar?: Exports) => boolean

/** What the host knows of a module, beside the runtime's slot. */
export interface ModuleState {
  /** When the bundle started on it, which is before the modules that it imports. */
  position?: number
  /** The bundle has come to its code, so everything that it imports has run or is in a cycle with it. */
  arrived?: boolean
  bindings: Binding[]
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
  primed?: { body: ReturnType<MakeBody>; exports: Exports } | null
  /** The exports of a fork that was linked early, for the sake of a cycle. */
  linked?: Exports
  /** Getters for what the original imports, by ID and name. */
  earlyImports?: Record<string, Record<string, () => unknown>>
  /** Gives the exports, and runs the module if that is due. */
  getExports?: () => Exports
}

const states: Record<string, ModuleState> = {}

export const stateOf = (id: string): ModuleState => (states[id] ||= { bindings: [] })

/** The exposed modules that an original imports statically, in the order that the bundle started on them. */
export function staticImports(id: string): string[] {
  const { imports = [], cyclicImports = [] } = rowOf(id)
  return [...imports, ...cyclicImports]
    .filter((imported) => stateOf(imported).position)
    .sort((a, b) => stateOf(a).position! - stateOf(b).position!)
}

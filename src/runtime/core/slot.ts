import type { Exports, Factory } from '../api.js'
import type { Instance, RunOriginal } from './host.js'

/** An exposed module's state. */
export interface Slot {
  /** The override in force. */
  replacement: Factory | null
  runOriginal?: RunOriginal
  /** The original's latest run, while that is still valid. */
  original?: Run | null
  /** The run that importers see. */
  current?: Run
  /** The run that has started and not ended. */
  running?: Run | null
  /** An asynchronous run's exports. It stays after a failure, so that later importers fail too. */
  pending?: PromiseLike<unknown> | null
  /** Whether `current` stands. Otherwise the next import runs the module. */
  fresh: boolean
  /** When it first ran, which tells where the app entered a cycle. */
  started?: number
  /** The object that importers hold. */
  shown: Exports
  /** The proxy handler of every function that was ever `shown`. */
  traps: ProxyHandler<Exports>
  /** The IDs of the modules that have imported this one at some time. */
  importers: Record<string, boolean>
  /** While a batch covers this module: the errors that undo the batch. */
  errors: unknown[] | null
}

export interface Run extends Instance {
  /** A fork of CommonJS sets this: it leaves out no export that the table does not list. */
  isComplete?: boolean
  /** The IDs of the exposed modules that it imported. */
  used: Record<string, boolean>
  /** A compiled override calls this for an exposed module that it reaches through a barrel or a helper. */
  dependOn?(id: string): void
  /** An asynchronous original's end. */
  ended?: PromiseLike<unknown> | void

  // The rest is for the `framework` option. An override's run is its factory's `module`.
  /** An override hands a component or a context to this, and holds what it returns. */
  declare?(name: string, version: Exports, hint?: number): Exports
  /** What it has handed over, by name. */
  declared?: Record<string, Exports>
  /** A compiled script sets this: the exports that the override makes itself, and does not pass on. */
  ownNames?: string[]
  /** The IDs of the modules whose components it looked into as it ran, as `styled(Base)` does. */
  lookedInto?: Record<string, boolean>
  /** A compiled script sets this. It tells whether an error that a place has caught may be the override's. */
  threw?(error: unknown, place?: object): boolean
  /** A compiled script sets this on a server, and in a page that the server rendered with it. */
  isOnServer?: boolean
  /** A compiled script sets this, as the table does for the original. */
  signature?: string[]
  /** It has raised `error` for a component. */
  hasFailed?: boolean
}

export const slots: Record<string, Slot> = {}

export const slotOf = (id: string): Slot =>
  (slots[id] ||= { replacement: null, fresh: false, shown: {}, traps: {}, importers: {}, errors: null })

export const newRun = (): Run => ({ exports: {}, used: {} })

/** Notes that a run of one exposed module has imported another, so that it runs again when that one changes. */
export function recordImport(importerId: string, run: Run, importedId: string): void {
  run.used[importedId] = true
  slotOf(importedId).importers[importerId] = true
}

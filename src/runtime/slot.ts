import type { Exports, Factory } from './api.js'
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
  /** An asynchronous original's end. */
  ended?: PromiseLike<unknown> | void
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

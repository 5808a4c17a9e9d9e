import type { Exports, Factory } from './api.js'
import type { Instance, RunOriginal } from './host.js'

/** An exposed module's state. */
export interface Slot {
  id: string
  /** The override in force. */
  replacement?: Factory
  runOriginal?: RunOriginal
  /** The original's latest run, while that is still valid. */
  original?: Run
  /** The run that importers see. */
  current?: Run
  /** The run that has started and not ended. */
  running?: Run
  /** An asynchronous run's exports. It stays after a failure, so that later importers fail too. */
  pending?: PromiseLike<unknown>
  /** Whether `current` stands. Otherwise the next import runs the module. */
  fresh?: boolean
  /** When it first ran, which tells where the app entered a cycle. */
  started?: number
  /** The object that importers hold. */
  shown?: Exports
  /** The proxy handler of every function that was ever `shown`. */
  traps: Record<string, unknown>
  /** Modules that have imported this one at some time. */
  importers: Record<string, Slot>
  /** Set during a batch that covers this module. Told of its override's error, in place of the listeners. */
  abort?: (error: unknown) => void
}

export interface Run extends Instance {
  /** The exposed modules that it imported. */
  used: Record<string, Slot>
  /** An asynchronous original's end. */
  ended?: PromiseLike<unknown> | void
}

export const values = <T>(record: Record<string, T>): T[] => Object.keys(record).map((key) => record[key]!)

/** The exposed modules that a slot's live runs import. */
export const dependencies = (slot: Slot): Slot[] =>
  values(slot.current ? slot.current.used : {}).concat(values(slot.original ? slot.original.used : {}))

import type { Exports } from '../api.js'

/** One run of an original or an override. */
export interface Instance {
  exports: Exports
}

/** Runs an original afresh, into `instance.exports`. Returns a promise if the module is asynchronous. */
export type RunOriginal = (instance: Instance) => PromiseLike<unknown> | void

/** What the runtime needs of a bundler. */
export interface Host {
  /** Whether `evaluate` can give those exports now. */
  available(id: string, names?: string[]): boolean
  /** A module's exports, or a promise of them if it is asynchronous. Exposed modules answer through `attach`. */
  evaluate(id: string, names?: string[]): Exports
  /** Loads the chunks that hold those exports. */
  fetchChunks(id: string, names?: string[]): PromiseLike<unknown>
  /** Called before a module gets an override, by a host that otherwise leaves it to the bundler. */
  watch?(id: string): void
  /** Whether the bundler has run a module that was left to it. */
  hasRun?(id: string): boolean
  /** Empties the module cache, but for what must be kept, and tells `forget` of each module dropped. */
  dropCache(): void
  /** Told whenever an exposed module's exports change, for bundlers that copy them into variables. */
  published?(id: string, run: Instance): void
}

export let host: Host

export function setHost(bundler: Host): void {
  host = bundler
}

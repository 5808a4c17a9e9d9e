import type { Exports } from './api.js'

export const EXPOSED = 1
export const ESM = 2
export const ASYNC = 4
export const KEEP = 8
/** The module may have exports beyond those in its row. */
export const OPEN = 16
/** The bits from here up hold a rank: above that of every static import, and the same throughout a cycle. */
export const RANK = 32

/**
 * An exposed or importable module. `imports` holds the exposed modules that an exposed original imports.
 * One that need not have run first, as the import is dynamic or part of a cycle, is wrapped in an array.
 */
export type Row = [flags: number, names: string[], imports?: (string | [string])[], ...forHost: unknown[]]
export type Table = Record<string, Row>

// Each bundle has its own copy of the runtime, so module variables are per app.
export let table: Table
export let host: Host

export function setHost(rows: Table, bundler: Host): void {
  table = rows
  host = bundler
}

export const has = (id: string, flag: number): number => table[id]![0] & flag

export const refuse = (id: string, quality: string): never => {
  throw Error(`Module ${id} is not ${quality}`)
}

/** One run of an original or an override. */
export interface Instance {
  exports: Exports
}

/** Runs an original afresh, into `instance.exports`. Returns a promise if the module is asynchronous. */
export type RunOriginal = (instance: Instance) => PromiseLike<unknown> | void

/** What the runtime needs of a bundler. */
export interface Host {
  /** Whether `evaluate` can give those exports now. */
  available(id: string, names?: string[]): unknown
  /** A module's exports, or a promise of them if it is asynchronous. Exposed modules answer through `attach`. */
  evaluate(id: string, names?: string[]): Exports
  /** Loads the chunks that hold those exports. */
  fetchChunks(id: string, names?: string[]): PromiseLike<unknown>
  /** Empties the module cache, but for what must be kept, and tells `forget` of each module dropped. */
  dropCache(): void
  /** Told whenever an exposed module's exports change, for bundlers that copy them into variables. */
  published?(id: string, run: Instance): void
}

/** The runtime's public types. */

// A module's exports have whatever shape its author gave them.
// oxlint-disable-next-line typescript/no-explicit-any
export type Exports = any

export interface Require {
  /**
   * The exports of an exposed or importable module, or the original's for the factory's own ID.
   * `names` lists the exports that will be read, which lets the runtime fetch the chunks that hold them.
   */
  (id: string, names?: string[]): Exports
  /**
   * The same after the module's chunks have loaded and its top-level await has ended: `import()` for overrides.
   * A module that is already on the page starts to run before this returns.
   */
  load(id: string, names?: string[]): Promise<Exports>
}

/** It may return a promise only where the original is asynchronous. */
export type Factory = (module: { exports: Exports }, exports: Exports, require: Require) => unknown

export interface OverrideOptions {
  /** The batch replaces, in whole, the last one with this name: modules that it no longer lists are restored. */
  name?: string
  /** IDs, each with the exports used of it. The batch fails if this release lacks any. */
  needs?: Record<string, string[]>
  /**
   * With `name`: the batch's last step, after its modules have run. The function that it returns is
   * called when the batch is replaced, on `restore()`, and when the last of its modules is restored.
   */
  effect?: () => (() => void) | void
}

export interface Change {
  ok: true
  /** The modules that the batch named. */
  ids: string[]
  /** The loaded modules that ran again. */
  reran: string[]
}

export interface Failure {
  ok: false
  /** Whatever was thrown. */
  error: unknown
}

export type Result = Change | Failure

export interface ModuleState {
  id: string
  loaded: boolean
  overridden: boolean
}

export interface Runtime {
  readonly namespace: string
  /** The manifest's `release`. */
  readonly release: string
  override(factories: Record<string, Factory>, options?: OverrideOptions): Promise<Result>
  restore(ids?: string[]): Promise<Result>
  invalidate(ids?: string[]): Promise<Result>
  /** webpack and Rspack only. */
  flush(): Promise<Result>
  require: Require
  list(): ModuleState[]
  on(event: 'change', listener: (change: Change) => void): () => void
  on(event: 'error', listener: (error: unknown) => void): () => void
  /** Raises `error`. */
  report(error: unknown): void
}

export type QueueEntry = [namespace: string, callback: (runtime: Runtime) => void]

/** Entries stay in the queue, for runtimes that start later. */
export interface Queue extends Array<QueueEntry> {
  /** Every runtime on the page, in the order that they started. */
  runtimes?: Runtime[]
}

declare global {
  // oxlint-disable-next-line no-var
  var __overrides__: Queue | undefined
}

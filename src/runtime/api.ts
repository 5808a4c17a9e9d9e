/** The runtime's public types. */

// A module's exports have whatever shape its author gave them.
// oxlint-disable-next-line typescript/no-explicit-any
export type Exports = any

export interface Require {
  /**
   * The exports of an exposed or importable module, or the original's for the factory's own ID.
   * `names` lists the exports that will be read, as a barrel's can lie in different chunks.
   * It throws if they are not on the page.
   */
  (id: string, names?: string[]): Exports
  /**
   * The same after the module's chunks have loaded and its top-level await has ended: `import()` for overrides.
   * A module that is already on the page starts to run before this returns.
   */
  load(id: string, names?: string[]): Promise<Exports>
}

/** It may return a promise only where the original is asynchronous. */
export interface Factory {
  (module: { exports: Exports }, exports: Exports, require: Require): unknown
  /**
   * Compiled forks have this, for import cycles in scope-hoisted bundles. It gives the exports of the next run, with
   * the function declarations in place and no statement run.
   */
  link?(readImport: ReadImport): Exports
  /** The override's file, by which errors name it. Compiled scripts set this. */
  file?: string
}

/** Gives one export of a module that may not have run, as the original would see it. */
export type ReadImport = (id: string, name: string) => unknown

export interface Change {
  ok: true
  type: 'override' | 'restore' | 'invalidate' | 'flush'
  /** The IDs that the call named. A call that means "all" names none. */
  ids?: string[]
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
  /** Whether it can swap a module that has already run. With `live: 'preview'`, it can only under a preview. */
  live?: boolean
  /** webpack and Rspack only: the name of the runtime chunk, which tells the entries of one build apart. */
  entry?: string
  /**
   * `null` in place of a factory restores that module in the same batch. `lastStep` is called after the
   * modules have run and before `change`. If it throws, the batch is undone.
   */
  override(factories: Record<string, Factory | null>, lastStep?: () => void): Promise<Result>
  restore(ids?: string[]): Promise<Result>
  invalidate(ids?: string[]): Promise<Result>
  /** webpack and Rspack only. */
  flush(): Promise<Result>
  require: Require
  /** Whether overrides can import that module in this release, and that export if one is named. */
  provides(id: string, name?: string): boolean
  /** Fetches the chunks that hold those exports. `false` means that they are on the page.
   * On webpack and Rspack it runs nothing. Elsewhere, loading a chunk runs its modules. */
  preload(id: string, names?: string[]): PromiseLike<unknown> | false
  list(): ModuleState[]
  on(event: 'change', listener: (change: Change) => void): () => void
  on(event: 'error', listener: (error: unknown) => void): () => void
  /**
   * Rollup, Vite and Rolldown only, where importers read variables: an override calls this after it has changed
   * what one of its export getters gives. Compiled overrides do so by themselves.
   */
  sync?(): void
  /** Lists of an exposed module's exports that use the same state. A compiled script checks its forks by them. */
  sharedState?(id: string): string[][] | undefined
  /** Raises `error`. */
  report(error: unknown): void
}

export type StyleRoot = ShadowRoot | Document

/** The runtime as its own app imports it. */
export interface AppRuntime extends Runtime {
  /**
   * Overrides' styles go to this shadow root or document, in place of the page's. Call it once for each root.
   *
   * @returns The function that undoes it.
   */
  styleRoot(root: StyleRoot): () => void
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

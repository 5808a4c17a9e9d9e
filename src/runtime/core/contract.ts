/**
 * What the core and its layers know of each other. A preview or a script brings layers from any later version of the
 * package to a page that has shipped, so this, `Slot`, `Run` and `Row` may be added to but never changed.
 */
import type { Exports, Factory, Runtime } from '../api.js'
import type { Host } from './host.js'
import type { Run, Slot } from './slot.js'
import type { Row, Table } from './table.js'

/** By ID: a module's new override, or none for its original. */
export type Factories = Record<string, Factory | null | undefined>

/** Without `factories`, the modules just run again. It returns a promise if it has to wait. */
export type Transact = (ids: string[], factories?: Factories, lastStep?: () => void) => unknown

/** The layer of the `framework` option. */
export interface ComponentLayer {
  /** Gives what a module's own code must hold in place of a component or a context that it has made. */
  declare(id: string, run: Run, name: string, version: Exports, hint?: number): Exports
  /** Called when a run's exports have been shown to importers. */
  showStandIns(id: string, run: Run): void
  /** What an override gets from its own path. */
  ownPathOf(id: string, run: Run): Exports
  /** Whether all that a run takes from a module are stand-ins, so that it need not run again with that module. */
  takesOnlyStandIns(importer: string, run: Run, id: string): boolean
}

/** The layers fill this in. */
export interface Layers {
  /** The live layer's, which can swap a module that has run. */
  transact?: Transact
  invalidate?(ids?: string[]): unknown
  components?: ComponentLayer
}

export interface Core {
  runtime: Runtime
  layers: Layers
  host: Host
  slots: Record<string, Slot>
  slotOf(id: string): Slot
  rowOf(id: string): Row
  original(id: string): Run
  publish(id: string, run: Run): void
}

/** What compiled scripts and previews use of a runtime, beyond its public calls. Earlier runtimes lack all of it. */
export interface Internals {
  core: Core
  /** Lays rows over those of the table, field by field. Their exports are added to those there. */
  addRows(rows: Table<Partial<Row>>): void
  /** Gives a promise if there are rows outside the first load that have yet to be fetched. */
  loadRows(): PromiseLike<unknown> | undefined
  /** webpack and Rspack only: the app's `__webpack_nonce__`. */
  nonce?(): string | undefined
  /** A preview sets this. It is told why the page will not show a swap until it loads again. */
  onStale?(reason: string, file: string): void
}

export const layers: Layers = {}

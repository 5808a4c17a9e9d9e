/** What the build tells the runtime of the modules that overrides can replace or import. */
import { copy } from '../properties.js'

/** A field that would be false or empty is left out, except `exports`. */
export interface Row {
  /** The names that overrides may import. */
  exports: string[]
  /** The module may have exports beyond those. */
  open?: boolean
  /** It has top-level await, or imports a module that has. */
  async?: boolean
  exposed?: boolean

  // The rest is for exposed modules.
  esm?: boolean
  /** An image or a font, which `list` shows only while it is replaced. */
  asset?: boolean
  /** `invalidate` passes over it. */
  keep?: boolean
  /** Each list holds exports that use the same state. */
  stateGroups?: string[][]

  // The rest is for the live layer. With `live: 'preview'`, it is in the manifest and not in the bundle.
  /** Higher than the rank of every module in `imports`, and the same throughout a cycle. */
  rank?: number
  /** The exposed modules that have run before the original does. */
  imports?: string[]
  /** Those that it imports and that need not have run first, as the import is dynamic or part of a cycle. */
  lateImports?: string[]
  /** Scope-hoisted bundles only: those of `lateImports` that are static. */
  cyclicImports?: string[]
  /** With `lazyTable`, where the table leaves out some of what it imports: the manifest's hash of that. */
  importsHash?: string

  // The rest is for the `framework` option.
  /** The exports that may be components. */
  components?: string[]
  /** The names that the original takes from each module with components, where it does not take them all. */
  takes?: Record<string, string[]>
  /** For a single-file component: hashes of its script and its template. */
  signature?: string[]
  /** Only its template reads what it imports from the app, so its instances need not be set up again for that. */
  onlyTemplateImports?: boolean
}

/** By ID. */
export type Table<HostRow = Row> = Record<string, HostRow>

// Each bundle has its own copy of the runtime, so module variables are per app.
let firstLoad: Table
/** Rows that came later lie over those of the first load. */
let table: Table
let fetchRest: (() => PromiseLike<unknown>) | undefined

/** @param fetchOthers Adds the rows that lie outside the first load, if there are any. */
export function setTable(rows: Table, fetchOthers?: typeof fetchRest): void {
  // An ID such as `constructor` must not find a row.
  firstLoad = Object.setPrototypeOf(rows, null)
  table = Object.create(firstLoad)
  fetchRest = fetchOthers
}

export const rowOf = (id: string): Row => table[id]!

export function addRows(rows: Table<Partial<Row>>): void {
  for (const id in rows) {
    const before = rowOf(id) || { exports: [] }
    const added = (rows[id]!.exports || []).filter((name) => before.exports.indexOf(name) < 0)
    table[id] = copy(copy(copy({}, before), rows[id]), { exports: before.exports.concat(added) })
  }
}

export const loadRows = (): PromiseLike<unknown> | undefined =>
  fetchRest && fetchRest().then(() => (fetchRest = undefined))

const hasName = (row: Row | undefined, name?: string): boolean =>
  !!row && (!name || !!row.open || row.exports.indexOf(name) >= 0)

export const provides = (id: string, name?: string): boolean => hasName(rowOf(id), name)

export const isInFirstLoad = (id: string, names: string[] = []): boolean =>
  id in firstLoad && names.every((name) => hasName(firstLoad[id], name))

export const isExposed = (id: string): boolean => provides(id) && !!rowOf(id).exposed

export function exposedIds(): string[] {
  const ids: string[] = []
  for (const id in table) ids.push(id)
  return ids.filter(isExposed).sort()
}

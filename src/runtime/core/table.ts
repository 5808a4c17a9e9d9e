/** What the build tells the runtime of the modules that overrides can replace or import. */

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
  /** Higher than the rank of every module in `imports`, and the same throughout a cycle. */
  rank?: number
  /** The exposed modules that have run before the original does. */
  imports?: string[]
  /** Those that it imports and that need not have run first, as the import is dynamic or part of a cycle. */
  lateImports?: string[]
  /** Each list holds exports that use the same state. */
  stateGroups?: string[][]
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
  /** This is React or Vue itself. */
  library?: boolean
}

/** By ID. */
export type Table<HostRow extends Row = Row> = Record<string, HostRow>

// Each bundle has its own copy of the runtime, so module variables are per app.
let table: Table

export function setTable(rows: Table): void {
  // An ID such as `constructor` must not find a row.
  table = Object.setPrototypeOf(rows, null)
}

export const rowOf = (id: string): Row => table[id]!

export const isExposed = (id: string): boolean => provides(id) && !!rowOf(id).exposed

export const exposedIds = (): string[] => Object.keys(table).filter(isExposed)

export const libraryId = (): string => Object.keys(table).find((id) => rowOf(id).library)!

export function provides(id: string, name?: string): boolean {
  if (!(id in table)) return false
  const { open, exports } = rowOf(id)
  return !name || !!open || exports.indexOf(name) >= 0
}

export const moduleError = (id: string, fault: string): Error => Error(`Module ${id} ${fault}`)

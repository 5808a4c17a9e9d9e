/** What the rewrite of a module leaves for the plan. It is kept in the module's `meta`. */
import type { Outline } from '../../../analysis/outline.js'
import type { ExportTable } from '../graph/export-table.js'

export interface ExposedNotes {
  /** How it was rewritten. A module with no imports or exports at all is rewritten as an ES module. */
  form: 'esm' | 'commonjs' | 'json'
  hash: string
  outline: Outline
  table: ExportTable
  /** It has top-level await of its own. */
  awaits: boolean
}

export interface Notes {
  exposed?: ExposedNotes
  /** It imports `start`, and `end` too unless it is CommonJS. */
  entry?: 'esm' | 'commonjs'
  /** Only `shared` brings it in, and it can wait to run until the runtime is given this key. */
  wakeKey?: string
}

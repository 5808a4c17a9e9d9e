/** What the rewrite of a module leaves for the plan. It is plain data, which the bundler keeps in the module's `meta`. */
import type { LocalExport, ModuleRecord } from '../../analysis/module-record.js'
import type { Outline } from '../../analysis/outline.js'
import type { ToolchainEffects } from '../../manifest/record/toolchain-effects.js'

export interface RewriteSummary {
  exposed?: {
    /** How it was rewritten. A module with no imports or exports at all is rewritten as an ES module. */
    form: 'esm' | 'commonjs' | 'json'
    hash: string
    outline: Outline
    effects?: ToolchainEffects
    /** It has top-level await of its own. */
    awaits?: boolean
  }
  /** It is an entry that imports `start`, and `end` too unless it is CommonJS. */
  entryForm?: 'esm' | 'commonjs'
  /** Only `shared` brings it in, and it can wait to run until the runtime is given this key. */
  wakeKey?: string
}

/** In the order of the runtime's table, which is the order of a rewritten module's getters. */
export const sortedLocals = ({ localExports }: ModuleRecord): LocalExport[] =>
  localExports.toSorted((a, b) => (a.exported < b.exported ? -1 : 1))

/** Whether a module passes on names from other modules. */
export const hasForwards = ({ indirectExports, starExports }: ModuleRecord): boolean =>
  indirectExports.length + starExports.length > 0

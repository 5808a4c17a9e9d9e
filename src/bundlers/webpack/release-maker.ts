/** Lets a framework that drives webpack decide how its build becomes a release. */
import type { Compilation, Compiler } from 'webpack'
import type { ResolvedOptions } from '../../options/options.js'
import type { Selection } from '../../options/selection.js'
import type { Bundled } from './graph/describe-build.js'
import type { Graph } from './graph/read-graph.js'
import type { Sealed } from './sealed.js'

export interface ReleaseInput {
  compilation: Compilation
  graph: Graph | undefined
  bundled: ReadonlyMap<string, Bundled>
  options: ResolvedOptions
  selection: Selection
}

export type ReleaseMaker = (input: ReleaseInput) => Pick<Sealed, 'release' | 'declareTable'>

/** The framework's plugin adds its own here, before it applies ours. */
export const releaseMakers = new WeakMap<Compiler, ReleaseMaker>()

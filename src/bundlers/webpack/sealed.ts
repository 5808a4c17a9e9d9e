import type { Release } from '../../manifest/release.js'
import type { Bundled } from './graph/describe-build.js'
import type { Graph } from './graph/read-graph.js'

/** What is known once the bundler has made its chunks and the IDs are set. */
export interface Sealed {
  graph: Graph
  bundled: ReadonlyMap<string, Bundled>
  release: Release
  /** The keys of the modules that `flush` leaves. */
  kept: string[]
}

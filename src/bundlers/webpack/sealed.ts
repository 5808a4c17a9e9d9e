import type { Chunk } from 'webpack'
import type { Release } from '../../manifest/release.js'
import type { RegistryRow } from '../../runtime/core/registry/providers.js'
import type { Table } from '../../runtime/core/table.js'
import type { Bundled } from './graph/describe-build.js'
import type { Graph } from './graph/read-graph.js'

/** What is known once the bundler has made its chunks and the IDs are set. */
export interface Sealed {
  graph: Graph
  bundled: ReadonlyMap<string, Bundled>
  release: Release
  /** The keys of the modules that `flush` leaves. */
  kept: string[]
  /** The code that sets the table up, where a framework has several. `declare` gives the code for one. */
  declareTable?(runtimeChunk: Chunk, declare: (table: Table<RegistryRow>) => string): string
}

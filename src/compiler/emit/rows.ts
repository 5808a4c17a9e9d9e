/** With `live: 'preview'` the page lists little, so scripts and previews bring rows that are made from the manifest. */
import type { ManifestModule } from '../../manifest/format.js'
import type { Row, Table } from '../../runtime/core/table.js'
import type { FolderGraph } from '../link/graph.js'
import type { AppModule, Release } from '../release.js'
import { namesWanted } from './unlisted.js'

/** @param names Of a module that is not exposed, the exports to list. */
export function rowOf(module: ManifestModule, names = module.exports ?? []): Row {
  const { exposed, replaceable, type, open, async } = module
  if (!exposed && !replaceable) return { exports: names, open, async }
  const esm = (!replaceable && type === 'esm') || undefined
  return { exports: module.exports ?? [], open, async, exposed: true, esm, asset: replaceable }
}

export const libraryOf = ({ importable }: Release): AppModule | undefined =>
  importable.find(({ library }) => library)

/** Those of the modules that a script replaces or imports. */
export function rowsFor(graph: FolderGraph, library?: AppModule): Table {
  const wanted = new Map([...namesWanted(graph)].map(([module, names]) => [module, [...names]]))
  for (const { original } of graph.edges.keys()) if (original) wanted.set(original, [])
  if (library) wanted.set(library, library.exports ?? [])
  return Object.fromEntries([...wanted].map(([module, names]) => [module.id, rowOf(module, names)]))
}

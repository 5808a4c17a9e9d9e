import type { Edge, FolderGraph } from '../link/graph.js'
import type { Unit } from '../read/unit.js'

/** A file and everything that `step` leads to from it. */
export function reach(unit: Unit, graph: FolderGraph, step: (edge: Edge) => Unit | undefined): Unit[] {
  const reached = new Set([unit])
  for (const next of reached) for (const edge of graph.edges.get(next)!) reached.add(step(edge) ?? unit)
  return [...reached]
}

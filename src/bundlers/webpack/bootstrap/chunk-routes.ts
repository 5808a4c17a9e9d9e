import type { Chunk, ChunkGroup } from 'webpack'

type ChunkId = string | number

/**
 * Returns a function that gives the IDs of the chunks that a runtime must load to use a module, from the
 * chunks that hold the module. A lazy chunk relies on the modules of the chunks that lead to it, so those count too.
 */
export function chunkRoutes(runtimeChunk: Chunk): (holders: Chunk[]) => ChunkId[] {
  const routes = new Map<ChunkGroup, ChunkId[]>([...runtimeChunk.groupsIterable].map((group) => [group, []]))
  const shortest = new Map<Chunk, ChunkId[]>()
  for (const [parent, route] of routes) {
    for (const group of parent.childrenIterable) {
      if (routes.has(group)) continue
      const { chunks } = group
      // A worker has a runtime of its own.
      if (chunks.some((chunk) => chunk.hasRuntime())) continue
      const own = group.isInitial() ? [] : [...new Set([...route, ...chunks.map((chunk) => chunk.id!)])]
      routes.set(group, own)
      for (const chunk of own.length > 0 ? chunks : []) {
        if (own.length < (shortest.get(chunk)?.length ?? Infinity)) shortest.set(chunk, own)
      }
    }
  }
  return (holders) =>
    holders
      .map((chunk) => shortest.get(chunk))
      .filter((route) => route !== undefined)
      .sort((a, b) => a.length - b.length || (String(a) < String(b) ? -1 : 1))[0] ?? []
}

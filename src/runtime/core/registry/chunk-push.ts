/** Overrides that arrive as a chunk, through the global that the bundler's chunk loader uses. */
import type { Factory, Runtime } from '../../api.js'
import { chain } from '../../chain.js'
import { loadRows, provides } from '../table.js'

type Factories = Record<string, Factory>

/** `hidden` is ours: the factories as they were pushed. Runtimes of other versions look for it in that place. */
export type ChunkPush = [chunkIds: unknown[], factories: Factories, startUp?: unknown, hidden?: Factories]

/** Moves an override push's factories to where the chunk loader will not put them over the originals. */
export function hideFactories(push: ChunkPush, overrideChunk: string): void {
  const [[chunkId], factories, startUp, hidden] = push
  if (chunkId === overrideChunk && !hidden) push.splice(1, 3, {}, startUp, factories)
}

/** Applies the factories whose IDs are this app's. */
export function applyPush(push: ChunkPush, runtime: Runtime, isOwn: (id: string) => boolean): void {
  const [, , , hidden] = push
  const ids = Object.keys(hidden || {})
  function applyOwn(): void {
    const own: Factories = {}
    ids.filter(isOwn).forEach((id) => (own[id] = hidden![id]!))
    if (Object.keys(own).length > 0) runtime.override(own)
  }
  chain(() => ids.every((id) => provides(id)) || loadRows(), applyOwn, runtime.report)
}

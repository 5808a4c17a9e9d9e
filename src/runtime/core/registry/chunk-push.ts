/** Overrides that arrive as a chunk, through the global that the bundler's chunk loader uses. */
import type { Factory, Runtime } from '../../api.js'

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
  const own: Factories = {}
  for (const id in hidden) if (isOwn(id)) own[id] = hidden[id]!
  if (Object.keys(own).length > 0) runtime.override(own)
}

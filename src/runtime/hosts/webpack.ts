/** The runtime's host in a webpack or Rspack bootstrap. */
import type { Runtime } from '../api.js'
import { createRuntime } from '../core/create-runtime.js'
import { joinQueue } from '../core/join-queue.js'
import { copy } from '../properties.js'
import { applyPush, hideFactories, type ChunkPush } from '../core/registry/chunk-push.js'
import { intercept, type Interceptors } from '../core/registry/intercept.js'
import { reachThrough, type Registry, type RegistryRow } from '../core/registry/providers.js'
import { forget } from '../core/run-module.js'
import type { Core } from '../core/contract.js'
import { setHost } from '../core/host.js'
import { provides, setTable, type Table } from '../core/table.js'
import type { AddImports } from '../core/unlisted.js'

/**
 * Must run before the chunk loader's set-up, and returns the step that must follow it.
 * The call is generated, where the keys of an object could not be minified.
 */
export default function install(
  namespace: string,
  release: string,
  table: Table<RegistryRow>,
  /** What `flush` leaves in the cache. */
  kept: string[],
  overrideChunk: string,
  global: typeof globalThis,
  /** The chunk loader's global. */
  pushes: ChunkPush[],
  require: Registry['require'],
  factories: Registry['factories'],
  cache: Record<string, unknown>,
  interceptors: Interceptors,
  ensureChunk: Registry['ensureChunk'],
  /** In a bundle that holds them. The chunk loader's set-up can already run an entry. */
  addLayers?: (core: Core) => void,
  fetchRows?: () => PromiseLike<unknown>,
): (members: Pick<Runtime, 'entry'> & { addImports?: AddImports }) => Runtime {
  const { available, evaluate, fetchChunks } = reachThrough({ require, factories, ensureChunk })
  setTable(table, fetchRows)
  setHost({
    available,
    evaluate,
    fetchChunks,
    dropCache,
    watch: interceptors.watch,
    hasRun: (id) => !!cache[id],
  })
  const runtime = createRuntime(namespace, release)
  runtime.nonce = () => (require as { nc?: string }).nc

  function dropCache(): void {
    for (const id in cache) {
      if (kept.indexOf(id) >= 0) continue
      delete cache[id]
      forget(id)
    }
  }

  function isOwn(id: string): boolean {
    if (provides(id)) return true
    // Apps that share the global also hold the factories of each other's lazy chunks.
    return !!factories[id] && !global.__overrides__!.runtimes!.some((other) => other.provides(id))
  }

  if (addLayers) addLayers(runtime.core)
  interceptors.push((execution) => intercept(execution, runtime))
  pushes.forEach((push) => hideFactories(push, overrideChunk))

  return function start(members) {
    copy(runtime, members)
    const loaderPush = pushes.push
    pushes.push = (push) => {
      hideFactories(push, overrideChunk)
      applyPush(push, runtime, isOwn)
      return loaderPush.call(pushes, push)
    }
    joinQueue(global, runtime)
    pushes.forEach((push) => applyPush(push, runtime, isOwn))
    return runtime
  }
}

/** The runtime's host in a webpack or Rspack bootstrap. */
import type { Exports, Factory, Runtime } from '../api.js'
import { createRuntime } from '../create-runtime.js'
import { define, forward } from '../facade.js'
import { ASYNC, has, type Table } from '../host.js'
import { joinQueue, queue } from '../join-queue.js'
import { isExposed, provides } from '../require.js'
import { attach, forget } from '../run-module.js'

/**
 * Where an importable module's exports are: all in the module itself, or, for a barrel that the bundler
 * goes past, each name in the module that declares it, under the name that it has there.
 */
export type Provider = [chunkIds: (string | number)[], moduleId: string, name?: string, nameThere?: string]

export interface Execution {
  id: string
  module: { exports: Exports; overrides?: Runtime }
  factory: (module: object, exports: Exports, require: unknown) => void
}

/** The fourth item is ours: the factories as they were pushed, out of the chunk loader's reach. */
type ChunkPush = [chunkIds: unknown[], factories: Record<string, Factory>, unknown?, Record<string, Factory>?]

/**
 * Must run before the chunk loader's set-up, and returns the step that must follow it.
 *
 * @param table A row's fourth item lists its providers. Without one, the module is in an initial chunk.
 * @param kept What `flush` leaves in the cache.
 */
export default (
  namespace: string,
  release: string,
  table: Table,
  kept: string[],
  overrideChunk: string,
  global: typeof globalThis,
  pushes: ChunkPush[],
  require: (id: string) => Exports,
  bundled: Record<string, unknown>,
  cache: Record<string, unknown>,
  interceptors: ((execution: Execution) => void)[],
  ensureChunk: (id: string | number) => Promise<unknown>,
): (() => Runtime) => {
  const providers = (id: string, names?: string[]): Provider[] =>
    ((table[id]![3] as Provider[] | undefined) || [[[], id]]).filter(
      (provider) => !names || !provider[2] || names.indexOf(provider[2]) >= 0,
    )
  const loaded = (id: string, names?: string[]): Provider[] =>
    providers(id, names).filter((provider) => bundled[provider[1]])

  const runtime = createRuntime(namespace, release, table, {
    available: (id, names) => (names ? names.every((name) => loaded(id, [name])[0]) : loaded(id, names)[0]),
    fetchChunks: (id, names) =>
      Promise.all(providers(id, names).map((provider) => Promise.all(provider[0].map(ensureChunk)))),
    evaluate: (id, names) => {
      // A barrel is in the bundle if it has side effects.
      if (bundled[id]) require(id)
      const chosen = loaded(id, names)
      const sources = chosen.map((provider) => require(provider[1]))
      const view = (all: Exports[]): Exports => {
        const exports = {}
        chosen.forEach((provider, at) =>
          define(
            exports,
            provider[2]!,
            forward(provider[3] || provider[2]!, () => all[at]),
          ),
        )
        return exports
      }
      return !chosen[0]![2]
        ? require(id)
        : TLA && has(id, ASYNC)
          ? Promise.all(sources).then(view)
          : view(sources)
    },
    dropCache: () => {
      for (const id in cache) if (kept.indexOf(id) < 0 && delete cache[id]) forget(id)
    },
  })

  interceptors.push((execution) => {
    const { id, factory } = execution
    // This is how `unplugin-overrides/runtime` finds the runtime of its own app.
    execution.module.overrides = runtime
    if (!isExposed(id)) return
    execution.factory = (module, _, context) => {
      const get = attach(id, (instance) => {
        const { exports } = instance
        // An asynchronous module puts a promise in `module.exports` before it runs, which a cycle must not see.
        const own = TLA && has(id, ASYNC) ? { exports } : instance
        factory.call(exports, Object.setPrototypeOf(own, module), exports, context)
        return own !== instance && own.exports
      })
      // The bundler reads this on every import, so a stale module runs again just when it is first needed.
      define(module, 'exports', { get })
      get()
    }
  })

  /** Moves an override push's factories to where the chunk loader will not put them over the originals. */
  const hide = (push: ChunkPush): void => {
    if (push[0][0] === overrideChunk && !push[3]) {
      push[3] = push[1]
      push[1] = {}
    }
  }
  const apply = (push: ChunkPush): void => {
    const own: Record<string, Factory> = {}
    for (const id in push[3]) {
      // Apps that share the global also hold the factories of each other's lazy chunks.
      if (provides(id) || (bundled[id] && !queue.runtimes!.some((other) => other.provides(id)))) {
        own[id] = push[3][id]!
      }
    }
    if (Object.keys(own)[0]) runtime.override(own)
  }
  pushes.forEach(hide)

  return () => {
    const { push } = pushes
    pushes.push = (entry) => {
      hide(entry)
      apply(entry)
      return push.call(pushes, entry)
    }
    joinQueue(global, runtime)
    pushes.forEach(apply)
    return runtime
  }
}

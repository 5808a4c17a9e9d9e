/** Finds an importable module's exports in a webpack or Rspack bundle. */
import type { Exports } from '../../api.js'
import type { Host } from '../host.js'
import { forward } from '../../properties.js'
import { slotOf } from '../slot.js'
import { chain } from '../../chain.js'
import { isInFirstLoad, loadRows, rowOf, type Row } from '../table.js'

export type ChunkId = string | number

/**
 * Where an importable module's exports are: all in the module itself, or, for a barrel that the bundler
 * goes past, each name in the module that declares it.
 */
export interface Provider {
  module: string
  /** The lazy chunks that must be loaded first. */
  chunks?: ChunkId[]
  /** The one export that it provides. Without it, it provides all. */
  name?: string
  /** What the export is called in `module`, where that differs. */
  nameThere?: string
}

export interface RegistryRow extends Row {
  /** Without them, the module provides all its exports itself. */
  providers?: Provider[]
  /** In the bundle, the lazy chunks of such a module. */
  chunks?: ChunkId[]
}

/** The parts of the bundler's own runtime. */
export interface Registry {
  require(id: string): Exports
  /** The factories of the chunks that have loaded, by ID. */
  factories: Record<string, unknown>
  ensureChunk(id: ChunkId): Promise<unknown>
}

function providersOf(id: string, names?: string[]): Provider[] {
  const { chunks, providers = [{ module: id, chunks }] } = rowOf(id) as RegistryRow
  return providers.filter(({ name }) => !names || !name || names.indexOf(name) >= 0)
}

/** @param sourceOf Gives the exports of a provider's module. */
function barrelOf(providers: Provider[], sourceOf: (index: number) => Exports): Exports {
  const exports = {}
  providers.forEach(({ name, nameThere }, index) => forward(exports, name!, () => sourceOf(index), nameThere))
  return exports
}

/**
 * An asynchronous module is a promise, with three symbols: its exports, a visitor of the `await`s that it waits for, and
 * its error. With none pending, it has ended or is still importing further up the stack, and its importers do not wait.
 */
function unlessImporting(promise: Exports): Exports {
  if (!promise || !promise.then) return promise
  const [exports, visitQueues, error] = Object.getOwnPropertySymbols(promise).map((key) => promise[key])
  let waits = error || typeof visitQueues !== 'function'
  if (!waits) visitQueues((queue: { d: number }) => (waits ||= queue.d === 0))
  return waits ? promise : exports
}

export function reachThrough({ require, factories, ensureChunk }: Registry): Omit<Host, 'dropCache'> {
  const loadedProviders = (id: string, names?: string[]): Provider[] =>
    providersOf(id, names).filter(({ module }) => factories[module])

  function exportsOf(id: string): Exports {
    const exports = require(id)
    // The bundler's promise would keep an override in a cycle waiting for a module that waits for it.
    if (!TLA) return exports
    return slotOf(id).runOriginal ? slotOf(id).pending || slotOf(id).shown : unlessImporting(exports)
  }

  return {
    available(id, names) {
      if (names) return names.every((name) => loadedProviders(id, [name]).length > 0)
      return loadedProviders(id).length > 0
    },

    // Only the page knows the chunks of a row that a script has brought.
    fetchChunks: (id, names) =>
      chain(
        () => isInFirstLoad(id) || loadRows(),
        () =>
          Promise.all(providersOf(id, names).map(({ chunks = [] }) => Promise.all(chunks.map(ensureChunk)))),
      ) as Promise<unknown>,

    evaluate(id, names) {
      // A barrel is in the bundle if it has side effects.
      if (factories[id]) require(id)
      const providers = loadedProviders(id, names)
      const sourceOf = (index: number): Exports => exportsOf(providers[index]!.module)
      if (!providers[0]!.name) return sourceOf(0)
      const isAsync = TLA && rowOf(id).async
      // Such a barrel runs each module at its turn, which in a cycle may be yet to come.
      if (factories[id] && !isAsync) return barrelOf(providers, sourceOf)
      const sources = providers.map((_, index) => sourceOf(index))
      const build = (ended: Exports[]): Exports => barrelOf(providers, (index) => ended[index])
      return isAsync ? Promise.all(sources).then(build) : build(sources)
    },
  }
}

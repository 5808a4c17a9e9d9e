/** Finds an importable module's exports in a webpack or Rspack bundle. */
import type { Exports } from '../api.js'
import type { Host } from '../host.js'
import { forward } from '../properties.js'
import { slotOf } from '../slot.js'
import { isExposed, rowOf, type Row } from '../table.js'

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
  /** Without them, the module is in an initial chunk. */
  providers?: Provider[]
}

/** The parts of the bundler's own runtime. */
export interface Registry {
  require(id: string): Exports
  /** The factories of the chunks that have loaded, by ID. */
  factories: Record<string, unknown>
  ensureChunk(id: ChunkId): Promise<unknown>
}

function providersOf(id: string, names?: string[]): Provider[] {
  const { providers = [{ module: id }] } = rowOf(id) as RegistryRow
  return providers.filter(({ name }) => !names || !name || names.indexOf(name) >= 0)
}

/** @param sources The exports of each provider's module. */
function barrelOf(providers: Provider[], sources: Exports[]): Exports {
  const exports = {}
  providers.forEach(({ name, nameThere }, index) => forward(exports, name!, () => sources[index], nameThere))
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
    return isExposed(id) ? slotOf(id).pending || slotOf(id).shown : unlessImporting(exports)
  }

  return {
    available(id, names) {
      if (names) return names.every((name) => loadedProviders(id, [name]).length > 0)
      return loadedProviders(id).length > 0
    },

    fetchChunks: (id, names) =>
      Promise.all(providersOf(id, names).map(({ chunks = [] }) => Promise.all(chunks.map(ensureChunk)))),

    evaluate(id, names) {
      // A barrel is in the bundle if it has side effects.
      if (factories[id]) require(id)
      const providers = loadedProviders(id, names)
      const sources = providers.map(({ module }) => exportsOf(module))
      const isWhole = !providers[0]!.name
      if (isWhole) return sources[0]
      if (TLA && rowOf(id).async) return Promise.all(sources).then((ended) => barrelOf(providers, ended))
      return barrelOf(providers, sources)
    },
  }
}

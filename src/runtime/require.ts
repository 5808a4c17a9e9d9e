/** The `require` that overrides are given. */
import type { Exports, Require } from './api.js'
import { chain, rethrow } from './chain.js'
import { EXPOSED, OPEN, has, host, refuse, table } from './host.js'
import { original } from './run-module.js'
import { slotOf, type Run } from './slot.js'

export const provides = (id: string, name?: string): boolean =>
  Array.isArray(table[id]) && (!name || !!has(id, OPEN) || table[id][1].indexOf(name) >= 0)

export const isExposed = (id: string): unknown => table[id] && has(id, EXPOSED)

const isHere = (id: string, names?: string[]): unknown =>
  provides(id) ? host.available(id, names) : refuse(id, 'importable')

export const preload = (id: string, names?: string[]): PromiseLike<unknown> | false =>
  !isHere(id, names) && host.fetchChunks(id, names)

export const link = (importer: string, run: Run, id: string): void => {
  run.used[id] = slotOf(id).importers[importer] = true
}

export const requireFrom = (ownId?: string, run?: Run): Require => {
  const evaluate = (id: string, names?: string[]): Exports => {
    if (id === ownId) return original(id).exports
    if (!isHere(id, names)) refuse(id, 'in a loaded chunk')
    if (ownId && isExposed(id)) link(ownId, run!, id)
    return host.evaluate(id, names)
  }

  const require = (id: string, names?: string[]): Exports => {
    const exports = evaluate(id, names)
    return TLA && id !== ownId && isExposed(id) ? slotOf(id).shown : exports
  }
  require.load = (id: string, names?: string[]): Promise<Exports> =>
    new Promise((resolve) =>
      resolve(
        chain(
          () => (TLA && id === ownId ? original(id).ended : preload(id, names)),
          () => evaluate(id, names),
          rethrow,
        ),
      ),
    )
  return require
}

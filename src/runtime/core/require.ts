/** The `require` that overrides are given. */
import type { Exports, Require } from '../api.js'
import { chain } from '../chain.js'
import { layers } from './contract.js'
import { host } from './host.js'
import { original } from './original.js'
import { recordImport, slotOf, type Run } from './slot.js'
import { isExposed, loadRows, provides } from './table.js'
import { moduleError } from '../override-error.js'

function isAvailable(id: string, names?: string[]): boolean {
  if (!provides(id)) throw moduleError(id, 'is not importable')
  return host.available(id, names)
}

export const preload = (id: string, names?: string[]): PromiseLike<unknown> | false =>
  chain(
    () => provides(id) || loadRows(),
    () => !isAvailable(id, names) && host.fetchChunks(id, names),
  ) as PromiseLike<unknown> | false

/** For one run of an override, or with no arguments for code outside any module. */
export function requireFrom(ownId?: string, run?: Run): Require {
  /** For an asynchronous module, this may be a promise of the exports. */
  function evaluate(id: string, names?: string[]): Exports {
    if (id === ownId) return layers.components ? layers.components.ownPathOf(id, run!) : original(id).exports
    if (!isAvailable(id, names)) throw moduleError(id, 'is not in a loaded chunk')
    if (ownId && isExposed(id)) recordImport(ownId, run!, id)
    return host.evaluate(id, names)
  }

  function require(id: string, names?: string[]): Exports {
    const exports = evaluate(id, names)
    return TLA && id !== ownId && slotOf(id).runOriginal ? slotOf(id).shown : exports
  }

  require.load = (id: string, names?: string[]): Promise<Exports> => {
    const waitUntilReady = (): unknown => (TLA && id === ownId ? original(id).ended : preload(id, names))
    return new Promise((resolve) => resolve(chain(waitUntilReady, () => evaluate(id, names))))
  }
  return require
}

import type { Runtime } from '../api.js'
import { chain } from '../chain.js'
import { submit } from './batch-queue.js'
import { beforeFirstRun, checkBatch, hasRun } from './before-first-run.js'
import { layers, type Internals, type Transact } from './contract.js'
import { on, report } from './events.js'
import { host } from './host.js'
import { original } from './original.js'
import { publish } from './publish.js'
import { preload, requireFrom } from './require.js'
import { slotOf, slots } from './slot.js'
import { addRows, exposedIds, isExposed, loadRows, provides, rowOf } from './table.js'

const apply: Transact = (ids, factories, lastStep) =>
  chain(
    () => ids.every((id) => provides(id)) || loadRows(),
    () => {
      checkBatch(ids, factories!)
      return (layers.transact || beforeFirstRun)(ids, factories, lastStep)
    },
  )

function restore(ids?: string[]): unknown {
  const isOverridden = (id: string): unknown => slotOf(id).replacement
  // An ID that is not exposed stays in, and fails the batch.
  return apply(
    ids ? ids.filter((id) => !isExposed(id) || isOverridden(id)) : Object.keys(slots).filter(isOverridden),
    {},
  )
}

const needsLiveLayer = (): Promise<never> => Promise.reject(Error('This needs the option `live: true`.'))

/** The public calls. Set the table and the host first. */
export function createRuntime(namespace: string, release: string): Runtime & Internals {
  const runtime: Runtime & Partial<Internals> = {
    namespace,
    release,
    live: false,
    on,
    report,
    provides,
    preload,
    addRows,
    loadRows,
    sharedState: (id) => rowOf(id).stateGroups,
    require: requireFrom(),
    override(factories, lastStep) {
      const ids = Object.keys(factories || {})
      return submit('override', ids, () => apply(ids, factories, lastStep))
    },
    restore: (ids) => submit('restore', ids, () => restore(ids)),
    invalidate: (ids) => submit('invalidate', ids, () => (layers.invalidate || needsLiveLayer)(ids)),
    flush: () => submit('flush', undefined, layers.transact ? host.dropCache : needsLiveLayer),
    list: () =>
      exposedIds()
        .filter((id) => !rowOf(id).asset || slotOf(id).replacement)
        .map((id) => {
          const { runOriginal, fresh, replacement } = slotOf(id)
          return { id, loaded: runOriginal ? fresh : hasRun(id), overridden: !!replacement }
        }),
  }
  runtime.core = { runtime, layers, host, slots, slotOf, rowOf, original, publish }
  return runtime as Runtime & Internals
}

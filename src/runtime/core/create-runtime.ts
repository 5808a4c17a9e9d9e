import type { Runtime } from '../api.js'
import { submit } from './batch-queue.js'
import { on, report } from './events.js'
import { setHost, type Host } from './host.js'
import { createStateKeeper } from '../live/react/keep-state.js'
import { keepState } from '../live/react/place.js'
import type { KeepsState } from '../live/react/state-keeper.js'
import { preload, requireFrom } from './require.js'
import { slotOf, slots } from './slot.js'
import { exposedIds, rowOf, isExposed, provides, setTable, type Table } from './table.js'
import { transact } from '../live/transaction.js'
import { takeKeeper } from '../live/vue/keeper.js'

const loadedIds = (): string[] => Object.keys(slots).filter((id) => slotOf(id).fresh)

function restore(ids: string[]): unknown {
  // An ID that is not exposed stays in, and fails the batch.
  const overridden = ids.filter((id) => !isExposed(id) || slotOf(id).replacement)
  return transact(overridden, {})
}

/** The public calls. */
export function createRuntime(namespace: string, release: string, table: Table, host: Host): Runtime {
  setTable(table)
  setHost(host)
  const runtime: Runtime & KeepsState = {
    namespace,
    release,
    on,
    report,
    provides,
    preload,
    sharedState: (id) => rowOf(id).stateGroups,
    require: requireFrom(),
    override(factories, lastStep) {
      const ids = Object.keys(factories || {})
      return submit('override', ids, () => transact(ids, factories, lastStep))
    },
    restore: (ids) => submit('restore', ids, () => restore(ids || Object.keys(slots))),
    invalidate: (ids) => submit('invalidate', ids, () => transact(ids || loadedIds())),
    flush: () => submit('flush', undefined, host.dropCache),
    list: () =>
      exposedIds()
        .filter((id) => !rowOf(id).asset || slotOf(id).replacement)
        .map((id) => {
          const { fresh, replacement } = slotOf(id)
          return { id, loaded: fresh, overridden: !!replacement }
        }),
  }
  if (FRAMEWORK === 'react') runtime.keepState = keepState
  if (FRAMEWORK === 'vue') runtime.keepState = takeKeeper
  if (FRAMEWORK === 'react' && DEVELOPMENT) keepState!((getReact) => createStateKeeper(getReact, runtime))
  return runtime
}

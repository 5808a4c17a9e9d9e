import type { Runtime } from './api.js'
import { on, report } from './events.js'
import { EXPOSED, has, host, refuse, setHost, table, type Host, type Table } from './host.js'
import { preload, provides, requireFrom } from './require.js'
import { slotOf, slots } from './slot.js'
import { submit, transact } from './transaction.js'

/** The public calls. */
export const createRuntime = (namespace: string, release: string, rows: Table, bundler: Host): Runtime => {
  setHost(rows, bundler)
  return {
    namespace,
    release,
    on,
    report,
    provides,
    preload,
    require: requireFrom(),
    override: (factories, lastStep) =>
      submit('override', Object.keys(factories || {}), () => {
        const ids = Object.keys(factories)
        ids.forEach(
          (id) => factories[id] === null || typeof factories[id] === 'function' || refuse(id, 'a function'),
        )
        return transact(ids, factories, lastStep)
      }),
    restore: (ids) =>
      submit('restore', ids, () =>
        transact(
          (ids || Object.keys(slots)).filter((id) => !provides(id) || slotOf(id).replacement),
          {},
        ),
      ),
    invalidate: (ids) =>
      submit('invalidate', ids, () => transact(ids || Object.keys(slots).filter((id) => slotOf(id).fresh))),
    flush: () => submit('flush', undefined, host.dropCache),
    list: () =>
      Object.keys(table)
        .filter((id) => has(id, EXPOSED))
        .map((id) => ({ id, loaded: !!slotOf(id).fresh, overridden: !!slotOf(id).replacement })),
  }
}

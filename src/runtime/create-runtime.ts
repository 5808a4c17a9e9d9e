import type { Runtime } from './api.js'
import { on, report } from './events.js'
import { host, setHost, table, type Host, type Table } from './host.js'
import { isExposed, preload, provides, requireFrom } from './require.js'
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
    override: (factories, lastStep) => {
      const ids = Object.keys(factories || {})
      return submit('override', ids, () => transact(ids, factories, lastStep))
    },
    restore: (ids) =>
      submit('restore', ids, () =>
        transact(
          (ids || Object.keys(slots)).filter((id) => !isExposed(id) || slotOf(id).replacement),
          {},
        ),
      ),
    invalidate: (ids) =>
      submit('invalidate', ids, () => transact(ids || Object.keys(slots).filter((id) => slotOf(id).fresh))),
    flush: () => submit('flush', undefined, host.dropCache),
    list: () =>
      Object.keys(table)
        .filter(isExposed)
        .map((id) => ({ id, loaded: !!slotOf(id).fresh, overridden: !!slotOf(id).replacement })),
  }
}

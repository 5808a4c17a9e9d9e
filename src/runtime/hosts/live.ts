/** The live layer: running modules again, and undoing a batch. The bundle holds it, or a preview brings it. */
import type { Core, Internals, Transact } from '../core/contract.js'
import type { Row, Table } from '../core/table.js'
import { core, layOn, rowOf, slotOf } from '../live/core.js'
import { watchingCustomElements } from '../live/custom-elements.js'
import { transact } from '../live/transaction.js'
import { moduleError } from '../override-error.js'

const loadedIds = (): string[] => Object.keys(core.slots).filter((id) => slotOf(id).fresh)

function invalidate(ids = loadedIds()): unknown {
  ids.forEach((id) => {
    if (!rowOf(id) || !rowOf(id).exposed) throw moduleError(id, 'is not exposed')
  })
  return core.layers.transact!(ids)
}

/** @param rows What a preview has from the manifest. A bundle has them in its table. */
export default function install(given: Core, rows?: Table<Partial<Row>>): void {
  const { runtime, layers, host } = given
  if (layers.transact) return
  layOn(given)
  if (rows) (runtime as Partial<Internals>).addRows!(rows)

  // Nothing is known of who imports these, so only the core may answer for them.
  const missed = runtime.list().filter(({ loaded }) => loaded)
  const transactUnlessMissed: Transact = (ids, factories, lastStep) => {
    const [late] = missed.filter(({ id }) => ids.indexOf(id) >= 0)
    const [name = ''] = ids.map((id) => (factories && factories[id] && factories[id].file) || id)
    if (!late) return watchingCustomElements(name, () => transact(ids, factories, lastStep))
    const error = moduleError(
      late.id,
      'ran before the preview began. Import the app after `await allowPreview()`.',
    )
    ;(error as { isLate?: boolean }).isLate = true
    throw error
  }

  layers.transact = transactUnlessMissed
  runtime.live = true
  layers.invalidate = invalidate
  if (host.watch) Object.keys(rows || {}).forEach(host.watch)
}

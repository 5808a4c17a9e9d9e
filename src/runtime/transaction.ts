/** Batches of changes: one at a time, and each in whole or not at all. */
import type { Change, Factory, Result } from './api.js'
import { chain, rethrow } from './chain.js'
import { emit, report } from './events.js'
import { copy } from './facade.js'
import { KEEP, RANK, has, host, refuse } from './host.js'
import { isExposed } from './require.js'
import { publish } from './run-module.js'
import { slotOf, type Slot } from './slot.js'

const waiting: (() => void)[] = []

export const submit = (
  type: Change['type'],
  ids: string[] | undefined,
  batch: () => unknown,
): Promise<Result> =>
  new Promise((resolve) => {
    const end = (result: Result): void => {
      resolve(result)
      if (result.ok) emit('change', result)
      else report(result.error)
      waiting.shift()
      if (waiting[0]) waiting[0]()
    }
    const start = (): unknown =>
      chain(
        batch,
        () => end({ ok: true, type, ids }),
        (error) => end({ ok: false, error }),
      )
    if (waiting.push(start) < 2) start()
  })

/** `factories` gives each ID's new override, or none for its original. Without it, the IDs just run again. */
export const transact = (
  ids: string[],
  factories?: Record<string, Factory | null | undefined>,
  lastStep?: () => void,
): unknown => {
  const errors: unknown[] = []
  /** The modules that the batch covers, and whether each one's original must run again too. */
  const stale: Record<string, boolean> = {}

  const cover = (id: string, originalToo: boolean): void => {
    if (stale[id] || (!factories && has(id, KEEP))) return
    stale[id] = originalToo
    if (slotOf(id).started) {
      for (const importer in slotOf(id).importers) {
        const { current, original } = slotOf(importer)
        if ((current && current.used[id]) || (original && original.used[id])) cover(importer, true)
      }
    }
  }
  ids.forEach((id) => {
    const factory = factories && factories[id]
    if (!isExposed(id)) refuse(id, 'exposed')
    if (factory && !factory.call) refuse(id, 'a function')
    // A new override can wrap the original as it stands, state and all.
    cover(id, !factory)
  })

  const covered = Object.keys(stale)
  const busy = covered.filter((id) => slotOf(id).running)[0]
  if (busy) {
    const retry = (): unknown => transact(ids, factories, lastStep)
    return Promise.resolve(slotOf(busy).pending).then(retry, retry)
  }

  // A cycle starts where the app first entered it, as any other start could read a binding before it is set.
  const order = covered
    .filter((id) => slotOf(id).started)
    .sort((a, b) => has(a, -RANK) - has(b, -RANK) || slotOf(a).started! - slotOf(b).started!)
  const before = covered.map((id) => {
    const slot = slotOf(id)
    const saved: Slot = copy({}, slot)
    if (factories && ids.indexOf(id) >= 0) slot.replacement = factories[id]
    if (stale[id]) slot.original = null
    slot.fresh = null
    slot.errors = errors
    return saved
  })

  const runRest = (): unknown => {
    for (let id; (id = order.shift());) {
      host.evaluate(id)
      if (TLA && slotOf(id).pending) return slotOf(id).pending!.then(runRest)
    }
    errors.forEach(rethrow)
    if (lastStep) lastStep()
  }

  return chain(
    runRest,
    () => covered.forEach((id) => (slotOf(id).errors = null)),
    (error) => {
      // A module that first ran inside the batch has no earlier run to go back to, so it runs once more.
      const newcomers = covered.filter((id, at) => {
        copy(slotOf(id), before[at])
        if (before[at]!.current) publish(id, slotOf(id).current!)
        return slotOf(id).started !== before[at]!.started
      })
      return chain(
        () => transact(newcomers),
        () => rethrow(error),
        () => rethrow(error),
      )
    },
  )
}

/** Batches of changes: one at a time, and each in whole or not at all. */
import type { Change, Factory, Result } from './api.js'
import { chain, rethrow } from './chain.js'
import { emit, report } from './events.js'
import { copy } from './facade.js'
import { EXPOSED, KEEP, RANK, has, host, refuse } from './host.js'
import { provides } from './require.js'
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
  const retry = (): unknown => transact(ids, factories, lastStep)
  const errors: unknown[] = []
  /** The modules that the batch covers, and whether each one's original must run again too. */
  const stale: Record<string, boolean> = {}

  const cover = (id: string, originalToo: boolean): void => {
    const seen = id in stale
    if (!factories && has(id, KEEP)) return
    stale[id] = stale[id] || originalToo
    if (!seen && slotOf(id).started) {
      Object.keys(slotOf(id).importers).forEach((importer) => {
        const { current, original } = slotOf(importer)
        if ((current && current.used[id]) || (original && original.used[id])) cover(importer, true)
      })
    }
  }
  // A new override can wrap the original as it stands, state and all.
  ids.forEach((id) =>
    provides(id) && has(id, EXPOSED) ? cover(id, !(factories && factories[id])) : refuse(id, 'exposed'),
  )

  const covered = Object.keys(stale)
  const busy = covered.filter((id) => slotOf(id).running)[0]
  if (busy) return Promise.resolve(slotOf(busy).pending).then(retry, retry)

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
  const release = (): void => covered.forEach((id) => (slotOf(id).errors = null))

  let index = 0
  const runRest = (): unknown => {
    for (let id; !errors.length && (id = order[index++]);) {
      host.evaluate(id)
      const { pending } = slotOf(id)
      if (TLA && pending) return pending.then(runRest)
    }
    if (errors.length) rethrow(errors[0])
    if (lastStep) lastStep()
  }

  return chain(runRest, release, (error) => {
    const end = (): never => rethrow(error)
    release()
    // A module that first ran inside the batch has no earlier run to go back to, so it runs once more.
    const newcomers = covered.filter((id, at) => {
      const slot: Slot = copy(slotOf(id), before[at])
      if (before[at]!.current) publish(id, slot.current!)
      return slot.started !== before[at]!.started
    })
    return chain(() => newcomers[0] && transact(newcomers), end, end)
  })
}

/** Applies one batch of changes, in whole or not at all. */
import { attempt, chain } from '../chain.js'
import type { Factories } from '../core/contract.js'
import type { Run, Slot } from '../core/slot.js'
import { copy } from '../properties.js'
import { core, rowOf, slotOf } from './core.js'

/** The modules that a batch covers, each with whether its original must run again too. */
type Coverage = Record<string, boolean>

function findCoverage(ids: string[], factories?: Factories): Coverage {
  const coverage: Coverage = {}
  const { components } = core.layers

  function cover(id: string, originalToo: boolean): void {
    const isKept = !factories && rowOf(id).keep
    if (coverage[id] || isKept) return
    coverage[id] = originalToo
    const { started, importers } = slotOf(id)
    if (!started) return
    for (const importer in importers) {
      const { current, original } = slotOf(importer)
      const isAffected = (run?: Run | null): unknown =>
        run &&
        (components && factories && components.takesOnlyStandIns(importer, run, id) ? false : run.used[id])
      if (isAffected(current) || isAffected(original)) cover(importer, true)
    }
  }

  // A new override can wrap the original as it stands, state and all.
  ids.forEach((id) => cover(id, !(factories && factories[id])))
  return coverage
}

/** A cycle starts where the app first entered it, as any other start could read a binding before it is set. */
function inRunOrder(ids: string[]): string[] {
  const rankOf = (id: string): number => rowOf(id).rank || 0
  return ids
    .filter((id) => slotOf(id).started)
    .sort((a, b) => rankOf(a) - rankOf(b) || slotOf(a).started! - slotOf(b).started!)
}

/** Empties `order`. Returns a promise if it comes to an asynchronous module. */
function runInOrder(order: string[]): unknown {
  while (order.length > 0) {
    const id = order.shift()!
    core.host.evaluate(id)
    const { pending } = slotOf(id)
    if (pending) return pending.then(() => runInOrder(order))
  }
}

function undo(saved: Record<string, Slot>): unknown {
  const newcomers: string[] = []
  for (const id in saved) {
    const slot = slotOf(id)
    const before = saved[id]!
    copy(slot, before)
    if (before.current) core.publish(id, before.current)
    // A module that first ran inside the batch has no earlier run to go back to, so it runs once more.
    if (slot.started !== before.started) newcomers.push(id)
  }
  return transact(newcomers)
}

/** `factories` gives each ID's new override, or none for its original. Without it, the IDs just run again. */
export function transact(ids: string[], factories?: Factories, lastStep?: () => void): unknown {
  const coverage = findCoverage(ids, factories)
  const covered = Object.keys(coverage)

  const [busy] = covered.filter((id) => slotOf(id).running)
  if (busy) {
    const retry = (): unknown => transact(ids, factories, lastStep)
    return Promise.resolve(slotOf(busy).pending).then(retry, retry)
  }

  const errors: unknown[] = []
  const saved: Record<string, Slot> = {}
  covered.forEach((id) => {
    const slot = slotOf(id)
    saved[id] = copy({}, slot)
    if (factories && ids.indexOf(id) >= 0) slot.replacement = factories[id] || null
    if (coverage[id]) slot.original = null
    slot.fresh = false
    slot.errors = errors
  })

  function commit(): void {
    if (errors.length > 0) throw errors[0]
    if (lastStep) lastStep()
    covered.forEach((id) => {
      slotOf(id).errors = null
    })
  }

  function rollBack(error: unknown): unknown {
    const rethrow = (): never => {
      throw error
    }
    return chain(() => undo(saved), rethrow, rethrow)
  }

  return attempt(() => chain(() => runInOrder(inRunOrder(covered)), commit), rollBack)
}

/**
 * An exposed module's first run, when the bundle comes to it. The bundle's order is fixed, and an override may
 * want another: it can import a module that comes later, or be the way into a cycle.
 */
import type { Factory } from '../api.js'
import { chain, rethrow } from '../chain.js'
import { report } from '../events.js'
import { table } from '../host.js'
import { slotOf } from '../slot.js'
import { submit, transact } from '../transaction.js'
import { stateOf } from './module-state.js'
import { fetchChunks, isHere, missed, type Need } from './reach.js'

/** Modules of a cycle that wait for an overridden one. */
let held: string[] = []
/** Overrides that read something before the bundle had run it. Their originals stand in. */
let postponed: [id: string, factory: Factory, need: Need][] = []

/** The exposed modules that an original imports statically, in the order that the bundle started on them. */
export const staticImports = (id: string): string[] =>
  (table[id]![2]!.filter((imported) => !Array.isArray(imported)) as string[])
    .concat((table[id]![3] as string[] | undefined) || [])
    .filter((imported) => stateOf(imported).position)
    .sort((a, b) => stateOf(a).position! - stateOf(b).position!)

const mustWait = (id: string, seen = [id]): boolean =>
  staticImports(id).some((imported) =>
    stateOf(imported).arrived
      ? held.indexOf(imported) >= 0 &&
        seen.indexOf(imported) < 0 &&
        seen.push(imported) &&
        mustWait(imported, seen)
      : slotOf(imported).replacement,
  )

/** Applies the postponed overrides that have what they need, unless something has displaced them since. */
export const resume = (isDue = isHere): void => {
  const factories: Record<string, Factory> = {}
  postponed = postponed.filter(([id, factory, need]) => {
    if (!isDue(need)) return true
    if (slotOf(id).replacement === factory) {
      factories[id] = factory
      slotOf(id).replacement = null
    }
    return false
  })
  const ids = Object.keys(factories)
  if (ids[0]) submit('override', ids, () => transact(ids, factories))
}

/** After the modules that are running now, which may bring more that the override needs. */
export const resumeSoon = (): unknown => postponed[0] && Promise.resolve().then(() => resume())

const run = (id: string): unknown => {
  const slot = slotOf(id)
  const { replacement, errors: batch } = slot
  const errors: unknown[] = []
  const end = (): void => {
    const need = missed.pop()
    slot.errors = batch
    if (errors.length && need) {
      postponed.push([id, (slot.replacement = replacement!), need])
      const giveUp = (): void => resume((other) => other === need)
      fetchChunks(need[0], need[1]).then((loaded) => loaded && giveUp(), giveUp)
    } else errors.forEach(report)
    resumeSoon()
  }
  missed.length = 0
  slot.errors = batch || errors
  return chain(
    () => (stateOf(id).getExports!(), slot.pending),
    end,
    (error) => (end(), rethrow(error)),
  )
}

const runHeld = (): unknown => {
  const id = held.filter((other) => !mustWait(other))[0]
  held = held.filter((other) => other !== id)
  return id && chain(() => run(id), runHeld, rethrow)
}

/** Returns a promise if the module is asynchronous. `mayWait` means that only exposed code reads it as it loads. */
export const arrive = (id: string, mayWait?: unknown): unknown => {
  const state = stateOf(id)
  state.arrived = true
  slotOf(id).started = state.position
  return mayWait && mustWait(id) ? held.push(id) : chain(() => run(id), runHeld, rethrow)
}

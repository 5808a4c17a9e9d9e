/** Overrides that read something before the bundle had run it. Their originals stand in until it has. */
import type { Factory } from '../../api.js'
import { submit } from '../batch-queue.js'
import { slotOf } from '../slot.js'
import { layers, type Transact } from '../contract.js'
import { host } from '../host.js'
import { fetchChunks, isHere, type Need } from './reach.js'

interface Postponed {
  id: string
  factory: Factory
  need: Need
}

let postponed: Postponed[] = []

/** With no live layer, importers get the new exports through their bindings, and none of them runs again. */
const runAlone: Transact = (ids, factories) => {
  for (const id of ids) Object.assign(slotOf(id), { replacement: factories![id], fresh: false })
  for (const id of ids) host.evaluate(id)
}

/** Applies those that are due, unless something has displaced them since. */
function apply(isDue: (need: Need) => boolean): void {
  const due = postponed.filter(({ need }) => isDue(need))
  postponed = postponed.filter((entry) => !due.includes(entry))

  const factories: Record<string, Factory> = {}
  for (const { id, factory } of due) {
    const slot = slotOf(id)
    if (slot.replacement !== factory) continue
    factories[id] = factory
    // If the batch fails, it goes back to this.
    slot.replacement = null
  }
  const ids = Object.keys(factories)
  if (ids.length > 0) submit('override', ids, () => (layers.transact || runAlone)(ids, factories))
}

export const resume = (): void => apply(({ id, names }) => isHere(id, names))

/** After the modules that are running now, which may bring more that the override needs. */
export function resumeSoon(): void {
  if (postponed.length > 0) Promise.resolve().then(resume)
}

export function postpone(id: string, factory: Factory, need: Need): void {
  slotOf(id).replacement = factory
  postponed.push({ id, factory, need })
  // If the chunks did not bring what it needs, it fails again, and that error is reported.
  const stopWaiting = (): void => apply((other) => other === need)
  fetchChunks(need.id, need.names).then((hasLoadedAny) => {
    if (hasLoadedAny) stopWaiting()
  }, stopWaiting)
}

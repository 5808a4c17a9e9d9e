/** Shows a run's exports to the module's importers. */
import type { Exports } from '../api.js'
import { layers } from './contract.js'
import { follow } from './facade.js'
import { host } from './host.js'
import { original } from './original.js'
import { define, forward, isObject, isPlain } from '../properties.js'
import { slotOf, type Run } from './slot.js'
import { rowOf } from './table.js'

/** CommonJS code relies on sharing one mutable object with its importers, so they get the real one. */
const isSharedObject = (id: string, value: Exports): boolean =>
  !rowOf(id).esm && isPlain(value) && !value.__esModule && !Object.isFrozen(value)

function markAsNamespace(exports: Exports): void {
  define(exports, '__esModule', { value: true })
  if (!ES5 || typeof Symbol === 'function') define(exports, Symbol.toStringTag, { value: 'Module' })
}

/** An export that an override leaves out is the original's. */
function addLeftOut(id: string, run: Run): void {
  const { shown, running } = slotOf(id)
  const { open, exports } = rowOf(id)
  // Without a full list of names, only running the original tells what is left out.
  const asksOriginal = COMMONJS && open && isPlain(run.exports) && !running && !run.isComplete
  const names = asksOriginal ? Object.keys(original(id).exports) : exports
  names.forEach((name) => {
    if (!(name in shown)) forward(shown, name, () => original(id).exports)
  })
}

export function publish(id: string, run: Run): void {
  const slot = slotOf(id)
  const isOverride = run !== slot.original
  const isFirstOriginal = !isOverride && !slot.current
  const isShared = COMMONJS && isFirstOriginal && isSharedObject(id, run.exports)
  slot.shown = isShared ? run.exports : follow(slot, run.exports)

  if (isOverride && isObject(slot.shown) && !Array.isArray(slot.shown)) {
    if (rowOf(id).esm) markAsNamespace(slot.shown)
    addLeftOut(id, run)
  }
  if (layers.components) layers.components.showStandIns(id, run)
  if (host.published) host.published(id, run)
}

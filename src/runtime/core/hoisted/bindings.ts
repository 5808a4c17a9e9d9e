/** In a scope-hoisted bundle, importers read variables. These keep them equal to the exports in force. */
import type { Exports } from '../../api.js'
import type { Instance } from '../host.js'
import { original } from '../original.js'
import { define } from '../../properties.js'
import { slotOf } from '../slot.js'
import { rowOf } from '../table.js'
import { stateOf } from './module-state.js'

/** `assign` sets the variables of a CommonJS or JSON module's importers, from its whole value. */
export function bindValue(id: string, assign: (value: Exports) => void): void {
  stateOf(id).bindings.push((exports) => {
    assign(exports)
    return false
  })
}

/** `assign` sets the variables of an ES module's exports, from their values in the order of `names`. */
export function bindNames(id: string, names: string[], assign: (values: unknown[]) => void): void {
  const values: unknown[] = []
  stateOf(id).bindings.push((exports, setSoFar) => {
    let hasChanged = false
    names.forEach((name, index) => {
      // Reading what a running override has not set yet would start its original.
      if (setSoFar && !(name in setSoFar)) return
      try {
        const value = exports[name]
        if (!Object.is(value, values[index])) hasChanged = true
        values[index] = value
      } catch {
        // It is not initialised yet, so the variable keeps what it has.
      }
    })
    assign(values)
    return hasChanged
  })
}

/** Brings a module's variables up to date, and those of the modules that pass its exports on. */
export function sync(id: string): void {
  const { bindings, readFrom } = stateOf(id)
  const { running, pending, importers } = slotOf(id)
  const setSoFar = running && !pending && rowOf(id).esm ? running.exports : undefined
  const changes = bindings.map((update) => update(readFrom, setSoFar))
  if (!changes.includes(true)) return

  for (const importer in importers) {
    const { replacement, fresh } = slotOf(importer)
    // Reading an override that is about to be replaced could start its original too soon.
    const mayPassOn = replacement ? fresh : stateOf(importer).forwarded
    if (mayPassOn) sync(importer)
  }
}

/** `exports.count += 1` in an override must reach importers too. */
function syncOnAssignment(id: string, exports: Exports): void {
  for (const name of Object.keys(exports)) {
    const descriptor = Object.getOwnPropertyDescriptor(exports, name)!
    if (!descriptor.writable || !descriptor.configurable) continue
    define(exports, name, {
      get: () => descriptor.value,
      set(value) {
        descriptor.value = value
        sync(id)
      },
    })
  }
}

export function published(id: string, run: Instance): void {
  const slot = slotOf(id)
  const { esm, exports: names } = rowOf(id)
  if (esm && run !== slot.original) {
    syncOnAssignment(id, run.exports)
    // A variable cannot wait until it is read to fall back, and `sync` would hide what the original throws.
    if (!slot.running && names.some((name) => !(name in run.exports))) original(id)
  }
  stateOf(id).readFrom = slot.shown
  sync(id)
}

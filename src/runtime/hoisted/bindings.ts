/** In a scope-hoisted bundle, importers read variables. These keep them equal to the exports in force. */
import type { Exports } from '../api.js'
import { define } from '../facade.js'
import { ESM, has, table, type Instance } from '../host.js'
import { original } from '../run-module.js'
import { slotOf } from '../slot.js'
import { stateOf } from './module-state.js'

/** Without `names`, `assign` is given the module's whole value. */
export const bind = (id: string, assign: (values: Exports) => void, names?: string[]): void => {
  const values: unknown[] = []
  stateOf(id).bindings.push((exports, partial) => {
    if (!names) return assign(exports)
    let changed
    names.forEach((name, index) => {
      try {
        // Reading what a running override has not set yet would start its original.
        const value = !partial || name in partial ? exports[name] : values[index]
        if (value === value || values[index] === values[index]) changed = changed! || value !== values[index]
        values[index] = value
      } catch {
        // It is not initialised yet, so the variable keeps what it has.
      }
    })
    assign(values)
    return changed
  })
}

/** Brings a module's variables up to date, and those of the modules that pass its exports on. */
export const sync = (id: string): void => {
  const { bindings, readFrom } = stateOf(id)
  const { running, pending, importers } = slotOf(id)
  const partial = running && !pending && has(id, ESM) && running.exports
  if (bindings.filter((update) => update(readFrom, partial))[0]) {
    for (const importer in importers) {
      const { replacement, fresh } = slotOf(importer)
      // Reading an override that is about to be replaced could start its original too soon.
      if (replacement ? fresh : stateOf(importer).forwarded) sync(importer)
    }
  }
}

export const published = (id: string, run: Instance): void => {
  const slot = slotOf(id)
  const { exports } = run
  if (has(id, ESM) && run !== slot.original) {
    // `exports.count += 1` in an override must reach importers too.
    Object.keys(exports).forEach((name) => {
      const descriptor = Object.getOwnPropertyDescriptor(exports, name)!
      if (descriptor.writable && descriptor.configurable) {
        define(exports, name, {
          get: () => descriptor.value,
          set: (value) => {
            descriptor.value = value
            sync(id)
          },
        })
      }
    })
    // A variable cannot wait until it is read to fall back, and `sync` would hide what the original throws.
    if (!slot.running && table[id]![1].some((name) => !(name in exports))) original(id)
  }
  stateOf(id).readFrom = slot.shown
  sync(id)
}

/** The members of a `Scope` that make the exports of JSON and of CSS modules. */
import { appClass } from '../asset-names.js'
import { describeDropped, droppedKeys, mergePatch } from '../merge-patch.js'
import { forward } from '../namespaces.js'
import type { Member } from '../script-data.js'

export const merge: Member<'merge'> =
  ({ module, get }) =>
  (id, patch) => {
    module.exports = mergePatch(get(id), patch)
    // The runtime would take a top-level key that the patch deletes for one that is left out.
    for (const [key, value] of Object.entries(patch))
      if (value === null) Object.defineProperty(module.exports, key, { configurable: true })
  }

export const warnOfDropped: Member<'warnOfDropped'> =
  ({ module, get }) =>
  (id, file) => {
    const dropped = droppedKeys(get(id), module.exports)
    if (dropped.length > 0) console.warn(`The override ${file} ${describeDropped(dropped)}`)
  }

export const classes: Member<'classes'> =
  ({ module, get }) =>
  (names, id) => {
    const styles = id && get(id)
    const all: Record<string, string> = {}
    for (const name of Object.keys(names)) all[name] = appClass(styles, name) || names[name]!
    module.exports = forward(forward(all, styles), styles && styles.default)
  }

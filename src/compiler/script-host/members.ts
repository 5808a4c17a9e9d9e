/** Lets a script that was compiled for a build with `trim` run on a release that holds those namespaces whole. */
import type { Exports, Runtime } from '../../runtime/api.js'

export interface Members {
  /** What to ask the release for: each member, or else the nearest namespace around it. */
  namesHeld(runtime: Runtime, id: string, names: string[]): string[]
  /** An object with those names, whichever way the release holds them. */
  read(runtime: Runtime, id: string, names: string[], get: (id: string, names: string[]) => Exports): Exports
}

function nameHeld(runtime: Runtime, id: string, name: string): string {
  // A module whose exports cannot all be listed claims to have any name.
  const listsNames = !runtime.provides(id, '.')
  for (const path = name.split('.'); path.length > 0; path.pop())
    if (runtime.provides(id, path.join('.')) && (listsNames || path.length === 1)) return path.join('.')
  return name
}

export const members: Members = {
  namesHeld: (runtime, id, names) => names.map((name) => nameHeld(runtime, id, name)),
  read(runtime, id, names, get) {
    const held = this.namesHeld(runtime, id, names)
    const exports = get(id, held)
    const members = Object.create(exports)
    names.forEach((name, index) => {
      const inside = name.slice(held[index]!.length).split('.').slice(1)
      const read = (): unknown => inside.reduce((value, key) => value[key], exports[held[index]!])
      Object.defineProperty(members, name, { get: read })
    })
    return members
  },
}

/** The members of a `Scope` that make a file's exports. */
import type { Exports } from '../../../runtime/api.js'
import { forward, getter, has, markAsNamespace } from '../namespaces.js'
import type { Member } from '../script-data.js'

export const define: Member<'define'> =
  ({ exports }) =>
  (getters) => {
    markAsNamespace(exports)
    for (const name of Object.keys(getters)) getter(exports, name, getters[name]!)
  }

export const declare: Member<'declare'> =
  ({ module }) =>
  (name, version, hint) =>
    module.declare ? module.declare(name, version, hint) : version

/** The runtimes from before the core take only React's components this way. */
export const declareForVue: Member<'declareForVue'> = (scope, host) =>
  host.runtime.core ? declare(scope, host) : (_, version) => version

export const star: Member<'star'> =
  ({ exports }) =>
  (namespace) =>
    forward(exports, namespace)

/** In a cycle of `export *`, one way to a name leads back here, and then the next is tried. */
function forwardFirst(target: Exports, name: string, sources: (() => Exports)[]): void {
  let isReading = false
  getter(target, name, () => {
    let failure: unknown = ReferenceError(`"${name}" is exported in a circle`)
    if (isReading) throw failure
    for (const source of sources) {
      try {
        isReading = true
        return source()[name]
      } catch (error) {
        failure = error
      } finally {
        isReading = false
      }
    }
    throw failure
  })
}

export const starNames: Member<'starNames'> =
  ({ exports }) =>
  (sources) => {
    const byName = new Map<string, (() => Exports)[]>()
    for (const [source, names] of sources)
      for (const name of names) byName.set(name, [...(byName.get(name) || []), source])
    byName.forEach((list, name) => forwardFirst(exports, name, list))
  }

export const reserve: Member<'reserve'> =
  ({ module }) =>
  (names) =>
    names.forEach((name) => has(module.exports, name) || Reflect.set(Object(module.exports), name, undefined))

export const changed: Member<'changed'> =
  (_, { runtime }) =>
  (value) => {
    runtime.sync?.()
    return value
  }

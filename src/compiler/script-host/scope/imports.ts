/** The members of a `Scope` that read the app's modules. */
import type { Exports } from '../../../runtime/api.js'
import { has, view as viewOf } from '../namespaces.js'
import type { Member } from '../script-data.js'

function notFound(specifier: string): never {
  throw Object.assign(Error(`Cannot find module "${specifier}"`), { code: 'MODULE_NOT_FOUND' })
}

export const require: Member<'require'> = () => notFound

export const pick: Member<'pick'> = () => (choices, specifier) =>
  has(choices, specifier) ? choices[specifier]!() : notFound(specifier)

export const view: Member<'view'> = () => viewOf

export const getMembers: Member<'getMembers'> =
  (scope, { data, runtime }) =>
  (id, names) =>
    data.members!.read(runtime, id, names, scope.get)

/** A bundle's own namespace object has a fixed set of names, so it serves only while no override has added one. */
function sameNamespace(own: Exports, exports: Exports): Exports {
  return own && Object.keys(exports).every((name) => name in own) ? own : exports
}

export const whole: Member<'whole'> =
  (_, { runtime }) =>
  (id, namespace) =>
    sameNamespace(runtime.namespaces?.[id]?.(), namespace)

export const follow: Member<'follow'> = (scope) => (id) => {
  // The earliest runtimes note a dependency only by running the module.
  if (scope.module.dependOn) return scope.module.dependOn(id)
  try {
    scope.get(id)
  } catch {
    // It is in a chunk that has not loaded, so nothing here has read from it.
  }
}

export const early: Member<'early'> = (scope) => (load, id) =>
  new Proxy(
    {},
    { get: (_, name: string) => (id && scope.readEarly ? scope.readEarly(id, name) : load()[name]) },
  )

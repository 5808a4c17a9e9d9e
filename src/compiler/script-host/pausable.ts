/** Runs a fork that can stop once it is linked, and so take its original's place in a cycle. */
import type { Factory } from '../../runtime/api.js'
import { createScope } from './run-unit.js'
import type { Host, Instance, Scope, UnitData } from './script-data.js'

type Body = Iterator<void> | AsyncIterator<void>

/** Runs a unit's generator up to its pause or its end. It gives a promise if the unit is asynchronous. */
function resume(body: Body): Promise<unknown> | undefined {
  const step = body.next()
  return 'then' in step ? step : undefined
}

export function pausable(host: Host, unit: UnitData): Factory {
  const start = (scope: Scope): Body => unit.run.call(undefined, scope) as Body
  let paused: { scope: Scope; body: Body } | undefined

  const factory: Factory = (module: Instance, _, require) => {
    if (!paused) return resume(start(createScope(host, module, require)))
    const { scope, body } = paused
    paused = undefined
    scope.get = require
    Object.assign(scope.module, { declare: module.declare, dependOn: module.dependOn })
    module.exports = scope.exports
    return resume(body)
  }
  factory.link = (readImport) => {
    const scope = createScope(host, { exports: {} }, host.runtime.require)
    scope.readEarly = readImport
    paused = { scope, body: start(scope) }
    resume(paused.body)
    return scope.exports
  }
  return factory
}

/** Runs compiled files, with the module semantics that the runtime leaves to them. */
import type { Factory, Require } from '../../runtime/api.js'
import { chain } from '../../runtime/chain.js'
import { overrideError } from '../../runtime/override-error.js'
import type { Host, Instance, Scope, UnitData } from './script-data.js'

export function createScope(host: Host, module: Instance, get: Require): Scope {
  const scope = { module, exports: module.exports, get } as Scope
  for (const [name, make] of Object.entries(host.data.scope))
    Object.assign(scope, { [name]: make(scope, host) })
  return scope
}

export function run(host: Host, unit: UnitData, module: Instance, get: Require): Promise<void> | void {
  const adapt = (): void => unit.as && host.data.adapt!(module, unit.as)
  const ended = unit.run.call(undefined, createScope(host, module, get)) as Promise<void> | void
  return ended ? ended.then(adapt) : adapt()
}

export function overrideFactory(host: Host, id: string): Factory {
  const { data } = host
  const unit = data.overrides[id]!
  const inner: Factory = unit.canPause
    ? data.pausable!(host, unit)
    : (module, _, require) => run(host, unit, module, require)
  const factory: Factory = (module, exports, require) => {
    data.watchRun?.(host, id, module)
    const finish = (): void => {
      if (unit.isWrapper) data.passStaticsOn!(module.exports, () => require(id))
    }
    return chain(
      () => inner(module, exports, require),
      finish,
      (cause) => {
        throw overrideError(id, cause, unit.file)
      },
    )
  }
  return Object.assign(factory, { link: inner.link, file: unit.file })
}

/** Puts the runtime between webpack or Rspack and an exposed module's factory. */
import type { Exports, Runtime } from '../../api.js'
import { layers } from '../contract.js'
import type { Instance } from '../host.js'
import { copy, define, ownKeys } from '../../properties.js'
import { attach, declarerFor } from '../run-module.js'
import { slotOf } from '../slot.js'
import { isExposed, rowOf } from '../table.js'

/** What the bundler gives its interceptors as it is about to run a module. */
export interface Execution {
  id: string
  module: { exports: Exports; overrides?: Runtime; hot?: unknown; declare?: unknown }
  factory: (module: Execution['module'], exports: Exports, require: unknown) => void
}

/** With `watch`, they see only the modules that it has been called for. */
export type Interceptors = ((execution: Execution) => void)[] & { watch?(id: string): void }

export function intercept(execution: Execution, runtime: Runtime): void {
  const { id, factory } = execution
  // This is how `unplugin-overrides/runtime` finds the runtime of its own app.
  execution.module.overrides = runtime
  // With nothing to swap, now or later, the module is the bundler's own.
  if (!isExposed(id) || !(layers.transact || slotOf(id).replacement)) return

  execution.factory = (module, _, require) => {
    const slot = slotOf(id)
    // The app has deleted the module from `require.cache`, to get one that has nothing to do with the last.
    if (slot.fresh && !module.hot) copy(slot, { shown: {}, traps: {}, current: null })

    let ownModule: Instance | undefined
    function runOriginal(instance: Instance): PromiseLike<unknown> | void {
      const { exports } = instance
      // An asynchronous module replaces `module.exports` with the bundler's promise of them.
      const isAsync = TLA && rowOf(id).async
      ownModule = Object.setPrototypeOf(isAsync ? { exports: slot.shown } : instance, module)
      factory.call(exports, ownModule!, exports, require)
      if (isAsync) return ownModule!.exports
    }
    const runIfDue = attach(id, runOriginal)

    /** Importers of an asynchronous original get that promise, as the bundler orders them by its properties. */
    function getExports(): Exports {
      const exports = runIfDue()
      if (!TLA || slot.replacement || !ownModule || !rowOf(id).async) return exports
      const promise = ownModule.exports
      if (slot.pending) {
        // Whoever handles an error of the one has handled it for the other.
        promise.then = exports.then.bind(exports)
        // An importer can go on in the very tick that the module ends, so reading the result publishes it.
        ownKeys(promise).forEach((key) => {
          if (promise[key] === slot.shown) define(promise, key, { get: () => runIfDue() && slot.shown })
        })
      }
      return promise
    }
    module.declare = declarerFor(id)
    // The bundler reads this on every import, so a stale module runs again just when it is first needed.
    define(module, 'exports', { get: getExports })
    runIfDue()
  }
}

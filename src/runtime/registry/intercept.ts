/** Puts the runtime between webpack or Rspack and an exposed module's factory. */
import type { Exports, Runtime } from '../api.js'
import type { Instance } from '../host.js'
import { define } from '../properties.js'
import { attach } from '../run-module.js'
import { isExposed, rowOf } from '../table.js'

/** What the bundler gives its interceptors as it is about to run a module. */
export interface Execution {
  id: string
  module: { exports: Exports; overrides?: Runtime }
  factory: (module: object, exports: Exports, require: unknown) => void
}

export function intercept(execution: Execution, runtime: Runtime): void {
  const { id, factory } = execution
  // This is how `unplugin-overrides/runtime` finds the runtime of its own app.
  execution.module.overrides = runtime
  if (!isExposed(id)) return

  execution.factory = (module, _, require) => {
    function runOriginal(instance: Instance): PromiseLike<unknown> | void {
      const { exports } = instance
      // An asynchronous module puts a promise in `module.exports` before it runs, which a cycle must not see.
      const isAsync = TLA && rowOf(id).async
      const ownModule = Object.setPrototypeOf(isAsync ? { exports } : instance, module)
      factory.call(exports, ownModule, exports, require)
      if (isAsync) return ownModule.exports
    }
    const getExports = attach(id, runOriginal)
    // The bundler reads this on every import, so a stale module runs again just when it is first needed.
    define(module, 'exports', { get: getExports })
    getExports()
  }
}

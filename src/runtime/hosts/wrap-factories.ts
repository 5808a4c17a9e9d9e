/** Stands in for webpack's interceptors, for chosen modules alone. bundlers/webpack/webpack.ts says why. */
import type { Execution, Interceptors } from '../core/registry/intercept.js'

type BundledFactory = Execution['factory']

/** Returns the list that an interceptor is pushed to. */
export default (factories: Record<string, BundledFactory | undefined>, ids: string[]): Interceptors => {
  const interceptors: Interceptors = []
  const watched: Record<string, boolean> = Object.create(null)
  interceptors.watch = (id) => {
    if (watched[id]) return
    watched[id] = true
    let factory = factories[id]
    const intercepted: BundledFactory = (module, exports, require) => {
      const execution = { id, module, factory } as Execution
      interceptors.forEach((interceptor) => interceptor(execution))
      execution.factory.call(exports, module, exports, require)
    }
    // A lazy chunk's factory arrives later.
    Object.defineProperty(factories, id, {
      get: () => factory && intercepted,
      set(value) {
        factory = value
      },
    })
  }
  ids.forEach(interceptors.watch)
  return interceptors
}

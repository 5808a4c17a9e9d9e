/** Stands in for webpack's interceptors, for chosen modules alone. bundlers/webpack/webpack.ts says why. */
import type { Execution } from '../core/registry/intercept.js'

type BundledFactory = Execution['factory']

/** Returns the list that an interceptor is pushed to. */
export default (
  factories: Record<string, BundledFactory | undefined>,
  ids: string[],
): ((execution: Execution) => void)[] => {
  const interceptors: ((execution: Execution) => void)[] = []
  ids.forEach((id) => {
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
  })
  return interceptors
}

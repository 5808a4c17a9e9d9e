/** Lets a cycle read an exposed barrel's re-exports before the barrel has imported them. Few apps need it. */
import type { Exports } from '../api.js'
import type { Interceptors } from '../core/registry/intercept.js'

export interface EarlyBarrel {
  /** All its exports, sorted. */
  exported: string[]
  /** Where those come from that can be read early. Without `name`, it is the whole namespace. */
  sources: Record<string, { module: string; name?: string }>
}

/** Adds an interceptor that must come before the runtime's own, and returns the list. */
export default function install(
  barrels: Record<string, EarlyBarrel>,
  require: (id: string) => Exports,
  interceptors: Interceptors,
): Interceptors {
  const has = (object: object, key: string): boolean => Object.prototype.hasOwnProperty.call(object, key)

  if (interceptors.watch) Object.keys(barrels).forEach(interceptors.watch)
  interceptors.push((execution) => {
    const { id, factory } = execution
    if (!has(barrels, id)) return
    const { exported, sources } = barrels[id]!

    execution.factory = (module, exports, context) => {
      const own: Exports = {}
      function read(name: string): unknown {
        if (!has(sources, name)) return own[name]
        const source = sources[name]!
        const namespace = require(source.module)
        return source.name === undefined ? namespace : namespace[source.name]
      }
      exported.forEach((name) =>
        Object.defineProperty(exports, name, { enumerable: true, get: () => read(name) }),
      )
      Object.defineProperty(exports, '__esModule', { value: true })
      if (typeof Symbol === 'function')
        Object.defineProperty(exports, Symbol.toStringTag, { value: 'Module' })
      factory.call(own, Object.setPrototypeOf({ exports: own }, module), own, context)
    }
  })
  return interceptors
}

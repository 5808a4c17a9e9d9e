/**
 * Importers keep the first exports object that they were given, and bundlers make its properties
 * non-configurable. So a module runs against an object of its own, and importers get one that follows it.
 */
import type { Exports } from '../api.js'
import { define, emptyLike, forward, isConfigurable, isPlain, ownKeys } from '../properties.js'
import type { Slot } from './slot.js'

function followObject(facade: Exports, value: Exports): Exports {
  ownKeys(facade).forEach((key) => {
    if (isConfigurable(facade, key)) delete facade[key]
  })
  ownKeys(value).forEach((key) => {
    const descriptor = Object.getOwnPropertyDescriptor(value, key)!
    // Getters and constants are copied as they are, so a call through them costs nothing extra.
    if (descriptor.writable && descriptor.enumerable) forward(facade, key, () => value)
    else define(facade, key, descriptor)
  })
  return facade
}

function followFunction(traps: Slot['traps'], value: Exports): Exports {
  traps.apply = (_, self, values) => value.apply(self, values)
  traps.get = (_, key) => value[key]
  // A class is compared by identity, which a proxy would break. Any function's prototype has `constructor`.
  const hasMethods = ownKeys(value.prototype || {}).length > 1
  return hasMethods ? value : new Proxy(value, traps)
}

/** Makes what importers hold read as `value`, and returns what later importers get. */
export function follow({ shown, traps }: Slot, value: Exports): Exports {
  if (!COMMONJS) return followObject(shown, value)
  if (shown === value) return value
  if (isPlain(value)) {
    const isSameKind = isPlain(shown) && Array.isArray(shown) === Array.isArray(value)
    return followObject(isSameKind ? shown : emptyLike(value), value)
  }
  return !ES5 && typeof value === 'function' ? followFunction(traps, value) : value
}

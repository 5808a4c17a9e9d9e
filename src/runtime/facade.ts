/**
 * Importers keep the first exports object that they were given, and bundlers make its properties
 * non-configurable. So a module runs against an object of its own, and importers get one that follows it.
 */
import type { Exports } from './api.js'
import type { Slot } from './slot.js'

/** An array or an object literal, from any realm: a value that its own properties describe in full. */
export const isPlain = (value: Exports): boolean =>
  Array.isArray(value) ||
  (value && !Object.getPrototypeOf(Object.getPrototypeOf(ES5 ? Object(value) : value) || Object.prototype))

const ownKeys: (object: object) => PropertyKey[] = ES5 ? Object.getOwnPropertyNames : Reflect.ownKeys

/** An array's length is the one property that is not. */
const configurable = (target: object, key: PropertyKey): boolean | undefined =>
  (Object.getOwnPropertyDescriptor(target, key) || { configurable: true }).configurable

export const define = (target: object, key: PropertyKey, descriptor: PropertyDescriptor): void => {
  descriptor.configurable = configurable(target, key)
  Object.defineProperty(target, key, descriptor)
}

export const forward = (key: PropertyKey, source: () => Exports): PropertyDescriptor => ({
  enumerable: true,
  get: () => source()[key],
  set: (value) => (source()[key] = value),
})

/** Getters and constants are copied as they are, so a call through them costs nothing extra. */
export const copy = (target: Exports, source: Exports, live?: unknown): Exports => {
  ownKeys(source).forEach((key) => {
    const descriptor = Object.getOwnPropertyDescriptor(source, key)!
    define(
      target,
      key,
      live && descriptor.writable && descriptor.enumerable ? forward(key, () => source) : descriptor,
    )
  })
  return target
}

export const emptyLike = (value: Exports): Exports => (Array.isArray(value) ? [] : {})

/** Makes what importers hold read as `value`, and returns what later importers get. */
export const follow = ({ shown, traps }: Slot, value: Exports): Exports => {
  if (COMMONJS && shown === value) return value
  if (!COMMONJS || isPlain(value)) {
    if (COMMONJS && (!isPlain(shown) || Array.isArray(shown) !== Array.isArray(value)))
      shown = emptyLike(value)
    ownKeys(shown).forEach((key) => configurable(shown, key) && delete shown[key])
    return copy(shown, value, true)
  }
  if (ES5 || typeof value !== 'function') return value
  traps.apply = (_: unknown, self: unknown, values: unknown[]) => value.apply(self, values)
  traps.get = (_: unknown, key: PropertyKey) => value[key]
  // A function with methods is a class, and is compared by identity, which a proxy would break.
  return ownKeys(value.prototype || {})[1] ? value : new Proxy(value, traps)
}

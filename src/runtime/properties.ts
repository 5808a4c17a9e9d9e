/** Copies and forwards the properties of exports objects. */
import type { Exports } from './api.js'

export const ownKeys: (object: object) => PropertyKey[] = ES5 ? Object.getOwnPropertyNames : Reflect.ownKeys

export const isObject = (value: unknown): boolean => Object(value) === value

/** An array or an object literal, from any realm: a value that its own properties describe in full. */
export function isPlain(value: unknown): boolean {
  if (!isObject(value)) return false
  const prototype = Object.getPrototypeOf(value)
  return Array.isArray(value) || !prototype || !Object.getPrototypeOf(prototype)
}

export const emptyLike = (value: Exports): Exports => (Array.isArray(value) ? [] : {})

/** Of the objects that the runtime fills, an array's length is the one property that is not. */
export function isConfigurable(target: object, key: PropertyKey): boolean {
  const descriptor = Object.getOwnPropertyDescriptor(target, key)
  return !descriptor || !!descriptor.configurable
}

/** Defines a property so that it can be defined again. */
export function define(target: object, key: PropertyKey, descriptor: PropertyDescriptor): void {
  descriptor.configurable = isConfigurable(target, key)
  Object.defineProperty(target, key, descriptor)
}

/** Makes `target[key]` stand for a property of whatever object `source` gives at the time. */
export function forward(target: object, key: PropertyKey, source: () => Exports, keyThere = key): void {
  define(target, key, {
    enumerable: true,
    get: () => source()[keyThere],
    set: (value) => {
      source()[keyThere] = value
    },
  })
}

export function copy(target: Exports, source: Exports): Exports {
  ownKeys(source).forEach((key) => define(target, key, Object.getOwnPropertyDescriptor(source, key)!))
  return target
}

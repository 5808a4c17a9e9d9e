/** Namespace objects, and what stands between them and CommonJS values. */
import type { Exports } from '../../runtime/api.js'
import type { Parts } from './script-data.js'

export const has = (object: object, key: string): boolean => Object.prototype.hasOwnProperty.call(object, key)

export const getter = (target: object, key: string, get: () => unknown): unknown =>
  has(target, key) || Reflect.defineProperty(target, key, { enumerable: true, configurable: true, get })

export function forward(target: Exports, source: Exports): Exports {
  for (const key of Object.keys(Object(source) === source ? source : {}))
    if (key !== 'default' && key !== '__esModule') getter(target, key, () => source[key])
  return target
}

export const markAsNamespace = (exports: Exports): Exports =>
  Object.defineProperties(exports, {
    __esModule: { value: true, configurable: true },
    [Symbol.toStringTag]: { value: 'Module', configurable: true },
  })

/** The namespace that importing a CommonJS value gives. */
export function view(value: Exports, asNode?: unknown): Exports {
  if (!asNode && value && value.__esModule) return value
  const namespace = markAsNamespace({})
  getter(namespace, 'default', () => value)
  return forward(namespace, value)
}

/** `module.exports` for an ES module: its default export, with the named ones as properties. */
function toValue(namespace: Exports): Exports {
  if (!has(namespace, 'default')) return forward({}, namespace)
  const value = namespace.default
  if (Object.keys(namespace).length < 2 || Object(value) !== value) return value
  const isLiteral = Object.getPrototypeOf(value) === Object.prototype
  return isLiteral ? forward(forward({}, namespace), value) : forward(value, namespace)
}

export const adapt: Parts['adapt'] = (module, format) => {
  module.exports = (format === 'esm' ? view : toValue)(module.exports)
}

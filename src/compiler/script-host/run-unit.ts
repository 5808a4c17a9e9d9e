/** Runs compiled files, with the module semantics that the runtime leaves to them. */
import type { Exports, Factory, Require, Runtime } from '../../runtime/api.js'
import type { Blame, Scope, ScriptData, UnitData } from './script-data.js'

export interface Instance {
  exports: Exports
  ended?: Promise<void> | void
  /** A runtime with the `framework` option gives this, and asks for `threw`. */
  declare?: Scope['declare']
  threw?: Blame
}

const has = (object: object, key: string): boolean => Object.prototype.hasOwnProperty.call(object, key)

const getter = (target: object, key: string, get: () => unknown): unknown =>
  has(target, key) || Reflect.defineProperty(target, key, { enumerable: true, configurable: true, get })

function forward(target: Exports, source: Exports): Exports {
  for (const key of Object.keys(Object(source) === source ? source : {}))
    if (key !== 'default' && key !== '__esModule') getter(target, key, () => source[key])
  return target
}

function view(value: Exports, asNode?: unknown): Exports {
  if (!asNode && value && value.__esModule) return value
  const namespace = Object.defineProperty({}, Symbol.toStringTag, { value: 'Module' })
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

export const assetUrl = (asset: Exports): string => (typeof asset === 'string' ? asset : asset.default)

export const besideScript = (url: string, scriptUrl: string): string =>
  url.startsWith('data:') ? url : new URL(url, scriptUrl).href

/** Loaders give a CSS module's names as named exports or as the default, and often in camel case. */
export function appClass(styles: Exports, name: string): string | undefined {
  const camel = name.replace(/-+(\w)/g, (_, letter: string) => letter.toUpperCase())
  for (const map of [styles, styles && styles.default])
    for (const key of [name, camel]) if (map && has(map, key) && typeof map[key] === 'string') return map[key]
  return undefined
}

/** Makes the factory of an override. `instances` holds the helpers that have run, by file and version. */
export function factoryMaker(
  data: ScriptData,
  runtime: Runtime,
  instances: Map<string, Instance>,
  url: string,
): (id: string) => Factory {
  const { overrides, helpers, blame } = data

  function instantiate(file: string): Instance {
    const key = file + helpers[file]!.version
    let instance = instances.get(key)
    if (!instance) {
      instances.set(key, (instance = { exports: {} }))
      try {
        instance.ended = run(helpers[file]!, instance, runtime.require)
      } catch (error) {
        instances.delete(key)
        throw error
      }
      if (instance.ended) instance.ended.catch(() => instances.delete(key))
    }
    return instance
  }

  function run(unit: UnitData, module: Instance, get: Require): Promise<void> | void {
    const { exports } = module
    const require = (specifier: string): never => {
      throw Object.assign(Error(`Cannot find module "${specifier}"`), { code: 'MODULE_NOT_FOUND' })
    }
    const scope: Scope = {
      module,
      exports,
      require,
      get,
      view,
      Promise,
      meta: { url, env: {} },
      global: globalThis,
      url: assetUrl,
      asset: (relative) => besideScript(relative, url),
      follow(id) {
        try {
          get(id)
        } catch {
          // It is in a chunk that has not loaded, so nothing here has read from it.
        }
      },
      helper: (file) => instantiate(file).exports,
      loadHelper: (file) =>
        new Promise((resolve) => {
          const instance = instantiate(file)
          resolve(Promise.resolve(instance.ended).then(() => instance.exports))
        }),
      define(getters) {
        Object.defineProperty(exports, '__esModule', { value: true, configurable: true })
        Object.defineProperty(exports, Symbol.toStringTag, { value: 'Module', configurable: true })
        for (const name of Object.keys(getters)) getter(exports, name, getters[name]!)
      },
      declare: (name, version) => (module.declare ? module.declare(name, version) : version),
      star: (namespace) => forward(exports, namespace),
      reserve: (names) =>
        names.forEach(
          (name) => has(module.exports, name) || Reflect.set(Object(module.exports), name, undefined),
        ),
      changed(value) {
        runtime.sync?.()
        return value
      },
      classes(names, id) {
        const styles = id && get(id)
        const all: Record<string, string> = {}
        for (const name of Object.keys(names)) all[name] = appClass(styles, name) || names[name]!
        module.exports = forward(forward(all, styles), styles && styles.default)
      },
      pick: (choices, specifier) => (has(choices, specifier) ? choices[specifier]!() : require(specifier)),
    }
    const adapt = (): void => {
      if (unit.as) module.exports = (unit.as === 'esm' ? view : toValue)(module.exports)
    }
    const ended = unit.run.call(undefined, scope)
    return ended ? ended.then(adapt) : adapt()
  }

  return (id) => (module: Instance, _, require) => {
    if (blame && module.declare) module.threw = blame(runtime, data, id)
    return run(overrides[id]!, module, require)
  }
}

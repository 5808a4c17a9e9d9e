/** Runs compiled files, with the module semantics that the runtime leaves to them. */
import type { Exports, Factory, Require, Runtime } from '../../runtime/api.js'
import { describeDropped, droppedKeys, mergePatch } from './merge-patch.js'
import { keepStatics } from './statics.js'
import type { Blame, Scope, ScriptData, UnitData } from './script-data.js'

export interface Instance {
  exports: Exports
  ended?: Promise<void> | void
  dependOn?(id: string): void
  /** A runtime with the `framework` option gives this, and asks for `threw`. */
  declare?: Scope['declare']
  threw?: Blame
  isOnServer?: boolean
  signature?: string[]
}

/** A scope-hoisted bundle lists, by ID, the namespace objects that its exposed modules hand on. */
interface HasNamespaces {
  namespaces?: Record<string, () => Exports>
}

type Body = Iterator<void> | AsyncIterator<void>

/** Runs a unit's generator up to its pause or its end. It gives a promise if the unit is asynchronous. */
function resume(body: Body): Promise<unknown> | undefined {
  const step = body.next()
  return 'then' in step ? step : undefined
}

const has = (object: object, key: string): boolean => Object.prototype.hasOwnProperty.call(object, key)

const getter = (target: object, key: string, get: () => unknown): unknown =>
  has(target, key) || Reflect.defineProperty(target, key, { enumerable: true, configurable: true, get })

function forward(target: Exports, source: Exports): Exports {
  for (const key of Object.keys(Object(source) === source ? source : {}))
    if (key !== 'default' && key !== '__esModule') getter(target, key, () => source[key])
  return target
}

/** In a cycle of `export *`, one way to a name leads back here, and then the next is tried. */
function forwardFirst(target: Exports, name: string, sources: (() => Exports)[]): void {
  let isReading = false
  getter(target, name, () => {
    let failure: unknown = ReferenceError(`"${name}" is exported in a circle`)
    if (isReading) throw failure
    for (const source of sources) {
      try {
        isReading = true
        return source()[name]
      } catch (error) {
        failure = error
      } finally {
        isReading = false
      }
    }
    throw failure
  })
}

const markAsNamespace = (exports: Exports): Exports =>
  Object.defineProperties(exports, {
    __esModule: { value: true, configurable: true },
    [Symbol.toStringTag]: { value: 'Module', configurable: true },
  })

/** A bundle's own namespace object has a fixed set of names, so it serves only while no override has added one. */
function sameNamespace(own: Exports, exports: Exports): Exports {
  return own && Object.keys(exports).every((name) => name in own) ? own : exports
}

function view(value: Exports, asNode?: unknown): Exports {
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

export const assetUrl = (asset: Exports): string => (typeof asset === 'string' ? asset : asset.default)

export function besideScript(url: string, scriptUrl: string): string {
  if (url.startsWith('data:')) return url
  // A server may know only the script's path.
  if (scriptUrl[0] === '/') return besideScript(url, `file://${scriptUrl}`).replace('file://', '')
  return new URL(url, scriptUrl).href
}

/** Loaders give a CSS module's names as named exports or as the default, and often in camel case. */
export function appClass(styles: Exports, name: string): string | undefined {
  const camel = name.replace(/-+(\w)/g, (_, letter: string) => letter.toUpperCase())
  for (const map of [styles, styles && styles.default])
    for (const key of [name, camel]) if (map && has(map, key) && typeof map[key] === 'string') return map[key]
  return undefined
}

function passStaticsOn(exports: Exports, getOriginal: () => Exports): void {
  if (!exports?.__esModule) return keepStatics(exports, getOriginal())
  for (const name of Object.keys(exports)) {
    try {
      keepStatics(exports[name], getOriginal()[name])
    } catch {
      // In a cycle, what a module passes on may not be initialised yet.
    }
  }
}

/** Makes the factory of an override. `instances` holds the helpers that have run, by file and version. */
export function factoryMaker(
  data: ScriptData,
  runtime: Runtime & HasNamespaces,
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

  function createScope(module: Instance, get: Require): Scope {
    const { exports } = module
    const require = (specifier: string): never => {
      throw Object.assign(Error(`Cannot find module "${specifier}"`), { code: 'MODULE_NOT_FOUND' })
    }
    const scope: Scope = {
      module,
      exports,
      require,
      get,
      getMembers: (id, names) => data.members!.read(runtime, id, names, scope.get),
      view,
      Promise,
      meta: { url, env: {} },
      global: globalThis,
      url: assetUrl,
      guardLoop: data.guardLoop,
      asset: (relative) => besideScript(relative, url),
      whole: (id, namespace) => sameNamespace(runtime.namespaces?.[id]?.(), namespace),
      follow(id) {
        // The earliest runtimes note a dependency only by running the module.
        if (module.dependOn) return module.dependOn(id)
        try {
          scope.get(id)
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
        markAsNamespace(exports)
        for (const name of Object.keys(getters)) getter(exports, name, getters[name]!)
      },
      declare: (name, version) => (module.declare ? module.declare(name, version) : version),
      merge(id, patch) {
        module.exports = mergePatch(get(id), patch)
        // The runtime would take a top-level key that the patch deletes for one that is left out.
        for (const [key, value] of Object.entries(patch))
          if (value === null) Object.defineProperty(module.exports, key, { configurable: true })
      },
      warnOfDropped(id, file) {
        const dropped = droppedKeys(get(id), module.exports)
        if (dropped.length > 0) console.warn(`The override ${file} ${describeDropped(dropped)}`)
      },
      star: (namespace) => forward(exports, namespace),
      starNames(sources) {
        const byName = new Map<string, (() => Exports)[]>()
        for (const [source, names] of sources)
          for (const name of names) byName.set(name, [...(byName.get(name) || []), source])
        byName.forEach((list, name) => forwardFirst(exports, name, list))
      },
      early: (load, id) =>
        new Proxy(
          {},
          { get: (_, name: string) => (id && scope.readEarly ? scope.readEarly(id, name) : load()[name]) },
        ),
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
    return scope
  }

  function run(unit: UnitData, module: Instance, get: Require): Promise<void> | void {
    const adapt = (): void => {
      if (unit.as) module.exports = (unit.as === 'esm' ? view : toValue)(module.exports)
    }
    const started = unit.run.call(undefined, createScope(module, get))
    const ended = (unit.canPause ? resume(started as Body) : started) as Promise<void> | void
    return ended ? ended.then(adapt) : adapt()
  }

  return (id) => {
    const unit = overrides[id]!
    let paused: { scope: Scope; body: Body } | undefined
    function runOrResume(module: Instance, require: Require): Promise<unknown> | void {
      if (!paused) return run(unit, module, require)
      const { scope, body } = paused
      paused = undefined
      scope.get = require
      Object.assign(scope.module, { declare: module.declare, dependOn: module.dependOn })
      module.exports = scope.exports
      return resume(body)
    }
    const factory: Factory = (module: Instance, _, require) => {
      if (blame && module.declare)
        Object.assign(module, {
          threw: blame(runtime, data, id),
          isOnServer: data.isOnServer,
          signature: unit.signature,
        })
      const finish = (): void => {
        if (unit.isWrapper) passStaticsOn(module.exports, () => require(id))
      }
      const ended = runOrResume(module, require)
      return ended ? ended.then(finish) : finish()
    }
    if (unit.canPause) {
      factory.link = (readImport) => {
        const scope = createScope({ exports: {} }, runtime.require)
        scope.readEarly = readImport
        paused = { scope, body: unit.run.call(undefined, scope) as Body }
        resume(paused.body)
        return scope.exports
      }
    }
    return factory
  }
}

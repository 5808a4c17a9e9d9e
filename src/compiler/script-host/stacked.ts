/** Runs one script's override of a module on top of another's. */
import type { Exports, Factory, Require } from '../../runtime/api.js'
import type { Instance } from './script-data.js'

const isObject = (value: unknown): boolean => Object(value) === value && !Array.isArray(value)

function addMissing(target: Exports, names: string[], read: (name: string) => unknown): void {
  for (const name of names)
    if (!(name in target))
      Reflect.defineProperty(target, name, { enumerable: true, configurable: true, get: () => read(name) })
}

const andThen = (ended: unknown, next: () => unknown): unknown =>
  ended ? Promise.resolve(ended).then(next) : next()

/** The upper one's own path gives the lower one's exports, and it has those that it leaves out. */
export function stacked(id: string, lower: Factory, upper: Factory): Factory {
  return (module: Instance, exports, require) => {
    const { declare } = module
    /** With `framework`, the lower one's components as it made them. Its exports hold their stand-ins. */
    const bare = new Map<string, Exports>()
    const below: Instance = {
      exports: {},
      declare: declare && ((name, version, hint) => (bare.set(name, version), declare(name, version, hint))),
    }

    function exportsBelow(): Exports {
      if (typeof below.exports !== 'object' || !isObject(below.exports)) return below.exports
      const view = below.exports.__esModule ? Object.defineProperty({}, '__esModule', { value: true }) : {}
      addMissing(view, Object.keys(below.exports), (name) => bare.get(name) ?? below.exports[name])
      // Running the original for what the lower one leaves out waits until that is asked for.
      const original = (): Exports => Object(require(id))
      return new Proxy(view, {
        get: (_, key) => (key in view ? view[key as never] : original()[key]),
        has: (_, key) => key in view || key in original(),
        ownKeys: () => [...new Set([...Object.keys(original()), ...Reflect.ownKeys(view)])],
        getOwnPropertyDescriptor: (_, key) =>
          Reflect.getOwnPropertyDescriptor(view, key) ??
          (key in original()
            ? { enumerable: true, configurable: true, get: () => original()[key] }
            : undefined),
      })
    }

    const requireAbove: Require = Object.assign(
      (other: string, names?: string[]) => (other === id ? exportsBelow() : require(other, names)),
      {
        load: (other: string, names?: string[]) =>
          require.load(other, names).then((value) => (other === id ? exportsBelow() : value)),
      },
    )

    function finish(): void {
      // Its own script may be the original's, but what it imports is not.
      module.signature = module.ownNames = undefined
      const { threw } = module
      module.threw = threw && ((...values) => threw(...values) || !!below.threw?.(...values))
      if (!isObject(module.exports) || !isObject(below.exports)) return
      for (const [name, version] of bare) {
        const above = module.exports[name]
        // A stand-in there means that the upper one has declared a version of its own.
        if (above && above !== version && above !== below.exports[name]) declare!(name, above)
      }
      addMissing(module.exports, Object.keys(below.exports), (name) => below.exports[name])
    }

    return andThen(lower(below, below.exports, require), () =>
      andThen(upper(module, exports, requireAbove), finish),
    )
  }
}

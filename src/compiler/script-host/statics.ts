/** Gives a wrapper the static members of what it wraps, such as the `Item` of `Tabs.Item`. */
import type { Exports } from '../../runtime/api.js'

/** These say what a function or a component is and does, so they are not the wrapper's to take. */
const NOT_MEMBERS =
  `name length prototype arguments caller $$typeof render type compare defaultProps propTypes displayName
  contextType contextTypes childContextTypes getDerivedStateFromProps getDerivedStateFromError _payload _init`.split(
    /\s+/,
  )

const isReactType = (value: Exports): boolean =>
  typeof value === 'function' || !!(value?.$$typeof && !value.props)
const isVueOptions = (value: Exports): boolean => !isReactType(value) && !!(value?.setup || value?.render)

function membersOf(wrapped: Exports): string[] {
  // A Vue component's other keys are its options.
  if (isVueOptions(wrapped)) return Object.keys(wrapped).filter((key) => /^[A-Z]/.test(key))
  if (!isReactType(wrapped) || wrapped === Function.prototype) return []
  const own = Object.getOwnPropertyNames(wrapped).filter((key) => !NOT_MEMBERS.includes(key))
  return [...own, ...membersOf(Object.getPrototypeOf(wrapped))]
}

function keepStatics(wrapper: Exports, wrapped: Exports): void {
  if (wrapper === wrapped || !(isReactType(wrapper) || isVueOptions(wrapper))) return
  for (const key of membersOf(wrapped)) {
    if (key in wrapper) continue
    Reflect.defineProperty(wrapper, key, {
      configurable: true,
      enumerable: Object.prototype.propertyIsEnumerable.call(wrapped, key),
      get: () => wrapped[key],
      set(value) {
        wrapped[key] = value
      },
    })
  }
}

export function passStaticsOn(exports: Exports, getOriginal: () => Exports): void {
  if (!exports?.__esModule) return keepStatics(exports, getOriginal())
  for (const name of Object.keys(exports)) {
    try {
      keepStatics(exports[name], getOriginal()[name])
    } catch {
      // In a cycle, what a module passes on may not be initialised yet.
    }
  }
}

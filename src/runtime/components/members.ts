import type { Exports } from '../api.js'
import { ownKeys } from '../properties.js'
import { slotOf } from '../slot.js'
import { currentOf, type Component } from './component.js'

/** A stand-in that has the static members of the version in force, apart from the `fixed` ones. */
export function withMembers(
  component: Component,
  target: Exports,
  fixed: object,
  traps?: ProxyHandler<Exports>,
): Exports {
  const fixedKeys = ownKeys(fixed)
  const members: ProxyHandler<Exports> = {
    get(_, key) {
      if (fixedKeys.includes(key)) return fixed[key as never]
      // A module that is running adds members to the version that it has just made.
      const version = slotOf(component.id).running ? component.newest : currentOf(component)
      const holder = [version, component.newest].find((other) => key in Object(other))
      return (holder || target)[key]
    },
    set: (_, key, value) => fixedKeys.includes(key) || Reflect.set(component.newest, key, value),
  }
  return new Proxy(target, Object.assign(members, traps))
}

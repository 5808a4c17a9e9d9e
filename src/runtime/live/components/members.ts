import type { Exports } from '../../api.js'
import { slotOf } from '../../core/slot.js'
import { currentOf, type Component } from './component.js'

/** A stand-in that has the static members of the version in force, apart from the `fixed` ones. */
export function withMembers(
  component: Component,
  target: Exports,
  fixed: Exports,
  traps: ProxyHandler<Exports>,
): Exports {
  traps.get = (_, key, receiver) => {
    // Only a class has getters that ask who reads them.
    if (fixed.hasOwnProperty(key)) return WRAPPERS ? Reflect.get(fixed, key, receiver) : fixed[key]
    const { id, newest } = component
    // A module that is running adds members to the version that it has just made.
    const version = slotOf(id).running ? newest : Object(currentOf(component))
    return (key in version ? version : key in newest ? newest : target)[key]
  }
  traps.set = (_, key, value) => fixed.hasOwnProperty(key) || Reflect.set(component.newest, key, value)
  return new Proxy(target, traps)
}

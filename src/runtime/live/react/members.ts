/** Gives a stand-in the static members of the version in force, however they are read. */
import type { Exports } from '../../api.js'
import { copy, isConfigurable, ownKeys } from '../../properties.js'
import { currentOf, type Component } from '../components/component.js'
import { library } from '../components/library.js'
import { core, slotOf } from '../core.js'
import { isRendering } from './internals.js'

const has = (object: object, key: PropertyKey): boolean => Object.prototype.hasOwnProperty.call(object, key)

/** React and its helpers read these of any component, and make nothing of them that lasts. */
const EVERYDAY =
  /^(?:[A-Z].*|name|length|displayName|defaultProps|propTypes|compare|contextTypes?|type|render)$/

/** What reads a member as it loads, as `styled(Base)` does, has made something of this version. */
function noteReader(component: Component): void {
  const { id } = component
  const readers = Object.keys(core.slots).filter((other) => {
    const { running } = slotOf(other)
    return running && running.used[id] && ((running.lookedInto ||= {})[id] = true)
  })
  if (readers.length === 0) component.isCopied = true
}

/**
 * @param target A blank of the stand-in's kind. A proxy must agree with it on whatever cannot change.
 * @param fixed The members that are the stand-in's own.
 */
export function withMembers(
  component: Component,
  target: Exports,
  fixed: Exports,
  traps: ProxyHandler<Exports>,
): Exports {
  /** What other modules have put on the stand-in, which outlasts any version. */
  const added = {}
  // A module that is running adds members to the version that it has just made.
  const version = (): Exports =>
    slotOf(component.id).running ? component.newest : Object(currentOf(component))
  const isPinned = (key: PropertyKey): boolean => !Object.isExtensible(target) || !isConfigurable(target, key)
  const holderOf = (key: PropertyKey): Exports =>
    isPinned(key)
      ? target
      : has(fixed, key)
        ? fixed
        : has(added, key) && !has(version(), key)
          ? added
          : version()

  function noteAdded(key: PropertyKey): true {
    const descriptor = Object.getOwnPropertyDescriptor(version(), key)
    if (descriptor && !slotOf(component.id).running) Reflect.defineProperty(added, key, descriptor)
    return true
  }

  const standIn: Exports = new Proxy(
    target,
    Object.assign<ProxyHandler<Exports>, object>(
      {
        get(_, key, receiver) {
          const holder = holderOf(key)
          if (holder === fixed || holder === target) return Reflect.get(holder, key, receiver)
          // Only a subclass asks on its own behalf.
          const value = Reflect.get(holder, key, receiver === standIn ? holder : receiver)
          // A member with a capital, such as `Tabs.Item`, is a component of its own.
          const isLookedInto =
            has(holder, key) && !EVERYDAY.test(String(key)) && !slotOf(component.id).running
          if (isLookedInto && !isRendering(library())) noteReader(component)
          // Emotion knows its own components by a member that points back at them.
          return value === holder ? standIn : value
        },
        set: (_, key, value, receiver) =>
          receiver !== standIn || isPinned(key)
            ? Reflect.set(isPinned(key) ? target : {}, key, value, receiver)
            : has(fixed, key) || (Reflect.set(version(), key, value) && noteAdded(key)),
        has: (_, key) => key in holderOf(key),
        deleteProperty: (_, key) => Reflect.deleteProperty(holderOf(key), key),
        defineProperty(_, key, descriptor) {
          if (isPinned(key)) return Reflect.defineProperty(target, key, descriptor)
          if (descriptor.configurable === false) Reflect.defineProperty(target, key, descriptor)
          return Reflect.defineProperty(version(), key, descriptor) && noteAdded(key)
        },
        getOwnPropertyDescriptor(_, key) {
          if (isPinned(key)) return Object.getOwnPropertyDescriptor(target, key)
          const own = Object.getOwnPropertyDescriptor(version(), key)
          const descriptor = Object.getOwnPropertyDescriptor(holderOf(key), key)
          if (!descriptor || (has(fixed, key) && !own && !descriptor.value)) return undefined
          const enumerable = (own || descriptor).enumerable
          return Object.assign(descriptor, { configurable: true, enumerable })
        },
        ownKeys() {
          const pinned = ownKeys(target).filter(isPinned)
          const all = Object.isExtensible(target)
            ? pinned.concat(ownKeys(version()), ownKeys(fixed), ownKeys(added))
            : pinned
          return all.filter((key, index) => all.indexOf(key) === index) as string[]
        },
        getPrototypeOf: () =>
          Object.getPrototypeOf(
            Object.isExtensible(target) && typeof version() === typeof target ? version() : target,
          ),
        preventExtensions() {
          const members = {}
          ownKeys(standIn).forEach((key) => {
            const descriptor = Object.getOwnPropertyDescriptor(standIn, key)
            if (descriptor) Object.defineProperty(members, key, descriptor)
          })
          return Reflect.preventExtensions(copy(target, members))
        },
      },
      traps,
    ),
  )
  return standIn
}

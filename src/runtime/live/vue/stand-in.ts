/**
 * A Vue app holds the very object that its module first exported. That object takes on the options of each version in
 * turn, with a `setup` that lets place.ts follow its instances. So the tree of components is the app's own.
 */
import type { Exports } from '../../api.js'
import { copy, ownKeys } from '../../properties.js'
import type { Component } from '../components/component.js'
import { library, warnOfUnknown } from '../components/library.js'
import { forgetOptions, isKnownVersion, isVapor } from './internals.js'
import { apps, definitionOf } from './place.js'

/** For each object that the app holds: the options that it had at first. */
const firstVersions = new WeakMap<object, Exports>()
/** And the keys that it has from the version in force. Any other was put there by the app, and stays. */
const takenKeys = new WeakMap<object, PropertyKey[]>()

export const bare = (value: Exports): Exports => firstVersions.get(value) || value

function isKnown(options: Exports): boolean {
  let version
  try {
    ;({ version } = library<Exports>())
  } catch {
    // A scope-hoisted bundle has yet to come to Vue.
  }
  const unknown = isVapor(options)
    ? 'Vapor mode'
    : version && !isKnownVersion(version) && `Vue ${version}, only 3.5 and 3.6`
  if (unknown) warnOfUnknown(unknown)
  return !unknown
}

export function vueStandIn(component: Component): Exports {
  let { standIn: held } = component
  if (!held) {
    held = component.newest
    if (typeof held === 'function' || !Object.isExtensible(held) || !isKnown(held)) return undefined
    firstVersions.set(held, (component.newest = copy({}, held)))
  }

  const definition = definitionOf(component, component.newest)
  for (const key of takenKeys.get(held) || []) Reflect.deleteProperty(held, key)
  takenKeys.set(held, ownKeys(definition))
  copy(held, definition)
  apps.forEach((app) => forgetOptions(app, held))
  return held
}

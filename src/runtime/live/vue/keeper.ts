/**
 * What only an override needs comes with compiled scripts. Every script must work with every runtime, so what is here
 * may be added to but never changed.
 */
import type { Exports, Factory } from '../../api.js'
import { versionOf, type Component } from '../components/component.js'
import { library } from '../components/library.js'
import type { Run } from '../../core/slot.js'
import { rowOf, slotOf } from '../core.js'

export interface Version {
  id: string
  options: Exports
  /** Hashes of its script and its template. */
  signature?: string[]
  /** For an override: its factory, which stays the same when the module only runs again. */
  factory?: Factory | null
  run?: Pick<Run, 'threw'>
}

export type Fail = (error: unknown) => void

export interface VueKeeper {
  /** Tells whether it could give an instance the next version's template. With `fail`, it catches that one's errors. */
  takeOver(instance: Exports, previous: Version, next: Version, fail?: Fail): boolean
  /** Calls back once no Suspense boundary in the instance waits to hydrate. */
  afterHydration(instance: Exports, callback: () => void): void
  /** On a server, gives options that render the original where these throw. */
  guard(options: Exports, getOriginal: () => Exports, fail: Fail): Exports
}

export let keeper: VueKeeper | undefined

export function takeKeeper(create: (getVue: () => Exports) => VueKeeper): undefined {
  keeper ||= create(library)
}

export function describeVersion(component: Component, run?: Run): Version {
  const { id } = component
  return {
    id,
    run,
    signature: (run || rowOf(id)).signature,
    options: versionOf(component, run),
    factory: run && slotOf(id).replacement,
  }
}

/**
 * What a Vue app holds in place of an exposed component. With no override its instances are the original's, so the
 * component tree is the same. Under an override they are shells, which render the version in force inside them.
 */
import type * as Vue from 'vue'
import type { Exports } from '../api.js'
import { subscribe } from '../components/changes.js'
import { currentOf, overrideOf, versionOf, type Component } from '../components/component.js'
import { library } from '../components/library.js'
import { withMembers } from '../components/members.js'
import { makeShell } from './shell.js'

/** The keys under which an instance holds its hooks for unmounting, and its other hooks that could still be called. */
const UNMOUNT_HOOKS = ['bum', 'um']
const OTHER_HOOKS = ['bu', 'u', 'a', 'da', 'ec']

/**
 * Ends all that the original has set up, as unmounting would, and leaves the instance in its place. Only its parent
 * could unmount it, and that may be a `KeepAlive`, or missing. Vue has no public way, so the tests pin this one.
 */
function retire(instance: Exports): void {
  const { scope, effect: renderEffect } = instance
  for (const key of UNMOUNT_HOOKS) for (const hook of instance[key] || []) hook()
  for (const key of [...UNMOUNT_HOOKS, ...OTHER_HOOKS]) instance[key] = null
  instance.scope = library<typeof Vue>().effectScope(true)
  instance.scope.effects.push(...scope.effects.splice(scope.effects.indexOf(renderEffect), 1))
  scope.stop()
}

export function vueStandIn(component: Component): Exports {
  const { standIn, newest } = component
  if (standIn || typeof newest !== 'object') return standIn
  /** Once Vue has cached an override's options for the stand-in, the original cannot be set up on them. */
  let needsShell: unknown

  function setup(props: object, context: object): unknown {
    const { getCurrentInstance, onScopeDispose } = library<typeof Vue>()
    const instance: Exports = getCurrentInstance()
    needsShell ||= overrideOf(component)
    if (needsShell) {
      // The options that the stand-in shows are for the instance inside.
      instance.appContext.optionsCache.set(instance.type, {})
      return makeShell(component, instance)
    }

    const version = versionOf(component)
    function followChange(): void {
      if (currentOf(component) === version) return
      retire(instance)
      instance.render = instance.scope.run(() => makeShell(component, instance))
      // The parent must set its template ref again.
      for (const { proxy } of [instance, instance.parent || instance]) proxy.$forceUpdate()
    }
    // A server never disposes of what it has set up.
    if (globalThis.document) onScopeDispose(subscribe(followChange))
    return version.setup && version.setup(props, context)
  }

  // `createApp` copies its root's options, and must find this one among them.
  if (!newest.setup) newest.setup = undefined
  return withMembers(component, newest, { setup })
}

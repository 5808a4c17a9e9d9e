/**
 * What a Vue app holds in place of an exposed component. With no override its instances are the original's, so the
 * component tree is the same. Under an override they take its template, or else become shells, which render
 * the version in force inside them.
 */
import type * as Vue from 'vue'
import type { Exports } from '../../api.js'
import { currentOf, overrideOf, reportFailure, type Component } from '../components/component.js'
import { library } from '../components/library.js'
import { withMembers } from '../components/members.js'
import { slotOf } from '../../core/slot.js'
import { followChanges } from './follow-changes.js'
import { describeVersion, keeper } from './keeper.js'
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
  UNMOUNT_HOOKS.forEach((key) => instance[key] && instance[key].forEach((hook: () => void) => hook()))
  UNMOUNT_HOOKS.concat(OTHER_HOOKS).forEach((key) => (instance[key] = null))
  instance.scope = library<typeof Vue>().effectScope(true)
  instance.scope.effects = scope.effects.splice(scope.effects.indexOf(renderEffect), 1)
  scope.stop()
}

export function vueStandIn(component: Component): Exports {
  const { standIn, newest } = component
  if (standIn || typeof newest === 'function') return standIn
  /** Once Vue has cached an override's options for the stand-in, the original cannot be set up on them. */
  let needsShell: unknown

  function setup(props: object, context: object): unknown {
    const instance: Exports = library<typeof Vue>().getCurrentInstance()
    needsShell ||= overrideOf(component)
    if (needsShell) return makeShell(component, instance)

    let shown = describeVersion(component)
    let ownCode = DEVELOPMENT && slotOf(component.id).runOriginal
    followChanges(
      instance,
      () => shown.options !== currentOf(component),
      () => {
        const previous = shown
        const run = overrideOf(component)
        shown = describeVersion(component, run)
        if (DEVELOPMENT) {
          const earlierCode = ownCode
          ownCode = slotOf(component.id).runOriginal
          // Vue sees to a hot update itself.
          if (ownCode !== earlierCode && !run && !previous.run) return
        }
        if (
          keeper &&
          keeper.takeOver(instance, previous, shown, (error) => reportFailure(component.id, run!, error))
        )
          return
        retire(instance)
        instance.render = instance.scope.run(() => makeShell(component, instance))
        instance.proxy.$forceUpdate()
        // The parent must set its template ref again.
        if (instance.parent) instance.parent.proxy.$forceUpdate()
      },
    )
    const { options } = shown
    const app = instance.appContext
    // With nothing to merge, Vue would read some thirty options of every instance through the proxy.
    if (!app.mixins.length && !options.mixins && !options.extends)
      app.optionsCache.set(instance.type, options)
    return options.setup && options.setup(props, context)
  }

  // `createApp` copies its root's options, and must find this one among them.
  if (!newest.setup) newest.setup = undefined
  return withMembers(component, newest, { setup }, {})
}

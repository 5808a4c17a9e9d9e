import type * as Vue from 'vue'
import type { Exports } from '../../api.js'
import { currentOf, overrideOf, reportFailure, versionOf, type Component } from '../components/component.js'
import { library } from '../components/library.js'
import { report } from '../../core/events.js'
import { overrideError } from '../../override-error.js'
import type { Run } from '../../core/slot.js'
import { IN_HANDLER } from './error-origin.js'
import { followChanges } from './follow-changes.js'
import { describeVersion, keeper, type Version } from './keeper.js'

/** Makes an instance render a component's version in force, or the original where that fails. Gives its `render`. */
export function makeShell(component: Component, instance: Exports): () => Vue.VNode {
  const { h, nextTick, onErrorCaptured } = library<typeof Vue>()
  const update = (): void => instance.effect && instance.proxy.$forceUpdate()
  let inner: Exports
  let shown: Version
  /** What the instance inside was made from. It may have taken other templates since. */
  let type: Exports
  let shownRun: Run | undefined
  let failedRun: Run | undefined
  /** The override has rendered in this very update, so an error below it may be its doing. */
  let hasJustRendered: boolean
  let originalFailsToo: boolean
  // A page hydrates as the server rendered it, and changes afterwards.
  let isHydrating = !instance.isMounted && instance.vnode.el

  followChanges(
    instance,
    () => shown && shown.options !== currentOf(component),
    () => {
      isHydrating = false
      update()
    },
  )
  onErrorCaptured((error, source, origin) => {
    const run = shownRun
    originalFailsToo = !run
    if (!run) return
    const isOwn = source!.$.type === shown.options || (run.threw && run.threw(error))
    if (IN_HANDLER.test(origin)) {
      if (isOwn) report(overrideError(component.id, error))
      return
    }
    if (!isOwn && !hasJustRendered) return
    failedRun = run
    nextTick(update)
      .then(() => nextTick())
      .then(() => originalFailsToo || reportFailure(component.id, run, error))
    return false
  }, instance)

  // The options that the stand-in shows are for the instance inside.
  instance.type = {}
  instance.inheritAttrs = false
  // A template ref reads the instance inside. The quotes keep the minifier from taking this for the table's field.
  instance.exposeProxy = null
  instance['exposed'] = new Proxy(
    {},
    {
      has: (_, key) => key in Object(inner),
      get: (_, key) => inner && inner[key],
      set: (_, key, value) => Reflect.set(inner, key, value),
    },
  )
  const ref = (mounted: unknown): void => {
    inner = mounted
  }

  return () => {
    const run = overrideOf(component)
    shownRun = run === failedRun || (isHydrating && run && !run.isOnServer) ? undefined : run
    const previous = shown
    shown = describeVersion(component, shownRun)
    const isSameInstance =
      previous &&
      (previous.options === shown.options || (keeper && keeper.takeOver(inner && inner.$, previous, shown)))
    if (!isSameInstance) {
      type = shown.options
      if (keeper && shownRun)
        type = keeper.guard(
          type,
          () => versionOf(component),
          (error) => reportFailure(component.id, run!, error),
        )
    }
    hasJustRendered = true
    nextTick(() => (hasJustRendered = false))
    const props = Object.assign({}, instance.vnode.props, { ref, ref_for: false })
    return h(type, props, Object.assign({}, instance.slots))
  }
}

import type * as Vue from 'vue'
import type { Exports } from '../api.js'
import { subscribe } from '../components/changes.js'
import { overrideOf, reportFailure, versionOf, type Component } from '../components/component.js'
import { library } from '../components/library.js'
import { report } from '../events.js'
import { overrideError } from '../override-error.js'
import type { Run } from '../slot.js'

/** How Vue says, in development and in production, that an error came from an event handler. */
const IN_HANDLER = /handler$|-[56]$/

/** Makes an instance render a component's version in force, or the original where that fails. Gives its `render`. */
export function makeShell(component: Component, instance: Exports): () => Vue.VNode {
  const { h, nextTick, onErrorCaptured, onScopeDispose } = library<typeof Vue>()
  const update = (): void => instance.proxy.$forceUpdate()
  let inner: Exports
  let shownRun: Run | undefined
  let failedRun: Run | undefined
  /** The override has rendered in this very update, so an error below it may be its doing. */
  let hasJustRendered: boolean
  let originalFailsToo: boolean
  // A page hydrates with the original, as the server rendered it, and changes afterwards.
  let isHydrating = !instance.isMounted && instance.vnode.el

  onScopeDispose(subscribe(update))
  onErrorCaptured((error, source, origin) => {
    const run = shownRun
    originalFailsToo = !run
    if (!run) return
    const isOwn = source!.$.type === versionOf(component, run) || (run.threw && run.threw(error))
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
    shownRun = isHydrating || run === failedRun ? undefined : run
    hasJustRendered = true
    nextTick(() => {
      hasJustRendered = false
      if (isHydrating) update()
      isHydrating = false
    })
    const props = Object.assign({}, instance.vnode.props, { ref, ref_for: false })
    return h(versionOf(component, shownRun), props, Object.assign({}, instance.slots))
  }
}

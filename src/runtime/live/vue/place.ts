/** One place where a Vue component is mounted. It follows the version in force, and gives way where an override fails. */
import type * as Vue from 'vue'
import type { Exports } from '../../api.js'
import type { Run } from '../../core/slot.js'
import { copy } from '../../properties.js'
import { mounted } from '../components/changes.js'
import { overrideOf, reportError, reportFailure, versionOf, type Component } from '../components/component.js'
import { library } from '../components/library.js'
import { rowOf, slotOf } from '../core.js'
import { IN_HANDLER, captureErrors, isCopyOf, remount, takePlace, type Instance } from './internals.js'
import { describeVersion, keeper, type Version } from './keeper.js'

/** What an instance leaves to the one that takes its place. */
interface Place {
  failedRun?: Run
  /** Set once the original has thrown there too. The error is then the app's own. */
  originalFailsToo?: boolean
}

const places = new WeakMap<Instance, Place>()
const definitions = new WeakMap<object, Exports>()

/** The contexts of the apps that have made an instance. */
export const apps = new Set<Vue.AppContext>()

/** Renders another component with all that the instance was given. */
function renderInside(instance: Instance, type: Exports): () => Vue.VNode {
  instance.inheritAttrs = false
  return () =>
    library<typeof Vue>().h(type, Object.assign({}, instance.vnode.props, { ref: undefined }), instance.slots)
}

/** A version's options, with a `setup` that follows their instances. */
export function definitionOf(component: Component, version: Exports): Exports {
  if (definitions.has(version)) return definitions.get(version)
  const isFunction = typeof version === 'function'
  const definition = copy({}, isFunction ? {} : version)
  definition.setup = (props: object, context: object): unknown => {
    const instance = library<typeof Vue>().getCurrentInstance() as Instance | null
    const setUp = (options: Exports): unknown =>
      typeof options === 'function'
        ? renderInside(instance!, options)
        : options.setup && options.setup(props, context)
    // A component that extends or spreads this one calls it too.
    const isOwn =
      instance &&
      !places.has(instance) &&
      (instance.type === component.standIn || isCopyOf(instance, definition))
    return isOwn ? follow(component, version, instance, setUp) : setUp(version)
  }
  definitions.set(version, definition)
  return definition
}

function follow(
  component: Component,
  version: Exports,
  instance: Instance,
  setUp: (options: Exports) => unknown,
): unknown {
  const { h, nextTick, onBeforeMount, onBeforeUpdate, onMounted, onScopeDispose } = library<typeof Vue>()
  const place = places.get(takePlace(instance)!) || {}
  places.set(instance, place)
  apps.add(instance.appContext)

  const inForce = overrideOf(component)
  const own = inForce && versionOf(component, inForce) === version ? inForce : undefined
  // A page hydrates as the server rendered it, and changes afterwards.
  const waits = own && !own.isOnServer && instance.vnode.el
  let shownRun = waits ? undefined : own
  let shown: Version = describeVersion(component, shownRun)
  if (!waits) shown.options = version
  /** The override has rendered in this very update, so an error below it may be its doing. */
  let hasJustRendered = false
  let ownCode = DEVELOPMENT && slotOf(component.id).runOriginal
  let isSetUp = true
  let isGuarded = false

  const wantedRun = (): Run | undefined =>
    overrideOf(component) === place.failedRun ? undefined : overrideOf(component)
  const isBehind = (): boolean => mounted.has(listener) && shown.options !== versionOf(component, wantedRun())

  function catchUp(): void {
    if (!isBehind()) return
    const previous = shown
    const run = wantedRun()
    shown = describeVersion(component, run)
    shownRun = run
    if (DEVELOPMENT) {
      const earlierCode = ownCode
      ownCode = slotOf(component.id).runOriginal
      // Vue sees to a hot update itself.
      if (ownCode !== earlierCode && !run && !previous.run) return
    }
    // The original has run again for what it imports, which its template reads anew each time.
    if (!run && !previous.run && rowOf(component.id).onlyTemplateImports) return instance.update()
    // The keeper can turn an instance of the original back by itself, with its state.
    const fail = isGuarded ? undefined : (error: unknown) => reportFailure(component.id, run!, error)
    if (isSetUp && keeper && keeper.takeOver(instance, previous, shown, fail)) return
    remount(instance, definitionOf(component, shown.options), h({}))
  }

  const listener = {
    forceUpdate: (): unknown => isBehind() && (keeper ? keeper.afterHydration(instance, catchUp) : catchUp()),
  }

  function giveWay(error: unknown): false {
    const run = (place.failedRun = shownRun!)
    nextTick(listener.forceUpdate)
      .then(() => nextTick())
      .then(() => place.originalFailsToo || reportFailure(component.id, run, error))
    return false
  }

  function onError(error: unknown, isOwnInstance: boolean, origin: string): boolean | void {
    place.originalFailsToo = !shownRun
    if (!shownRun) return
    const isOwn = isOwnInstance || (shownRun.threw && shownRun.threw(error))
    if (IN_HANDLER.test(origin)) return void (isOwn && reportError(component.id, error))
    if (isOwn || hasJustRendered) return giveWay(error)
  }

  function noteRender(): void {
    hasJustRendered = true
    nextTick(() => (hasJustRendered = false))
  }

  /** A root has no parent to hear of its errors. */
  const guarded = (step: Exports, instead: () => unknown) =>
    function (this: unknown, ...values: unknown[]): unknown {
      try {
        return step.apply(this, values)
      } catch (error) {
        if (!shownRun) throw error
        giveWay(error)
        return instead()
      }
    }

  // Vue must not change a tree while it is calling the hooks of one that it has just mounted.
  onMounted(() => mounted.set(listener, component) && isBehind() && nextTick(listener.forceUpdate))
  onScopeDispose(() => mounted.delete(listener))

  if (waits) {
    const [original, fork] = [rowOf(component.id).signature, own.signature]
    // With another script it may have other props, which Vue has read by now.
    if (!original || !fork || original[0] !== fork[0]) {
      shown.signature = undefined
      return renderInside(instance, shown.options)
    }
    return setUp((instance.type = shown.options))
  }
  if (!own && !place.failedRun) return setUp(version)
  if (own && keeper) {
    const onServer = keeper.guard(
      version,
      () => versionOf(component),
      (error) => reportFailure(component.id, own, error),
    )
    if (onServer !== version) return setUp((instance.type = onServer))
  }

  isGuarded = true
  onScopeDispose(captureErrors(instance, onError))
  onBeforeUpdate(noteRender)
  onBeforeMount(() => {
    noteRender()
    if (!instance.parent)
      instance.render = Object.assign(
        guarded(instance.render, () => null),
        instance.render,
      )
  })
  return guarded(setUp, () => {
    isSetUp = false
    return () => null
  })(version)
}

/** What a React app holds in place of an exposed component or context. */
import type { Exports } from '../../api.js'
import { GIVEN_AWAY, HELD_BARE, TAKES_REF } from '../../hints.js'
import { isObject } from '../../properties.js'
import { currentOf, type Component } from '../components/component.js'
import { library, warnOfUnknown } from '../components/library.js'
import { classStandIn } from './class-stand-in.js'
import { copyDefaultValue, currentReaction, isContext, isKnown, isRendering } from './internals.js'
import { withMembers } from './members.js'
import { createPlace } from './place.js'
import { isClass, renderFunctionOf } from './render-function.js'

let isLibraryKnown: boolean | undefined

/** A scope-hoisted bundle may come to a component before it comes to React. Then it is asked again later. */
function canUseLibrary(): boolean {
  try {
    isLibraryKnown ??= isKnown(library())
  } catch {
    return true
  }
  if (!isLibraryKnown) warnOfUnknown(`this React (${library<Exports>().version}), only React 18 and 19`)
  return isLibraryKnown
}

/**
 * Any function can be a helper, so its stand-in only calls it, until something shows that it is a component: React
 * and MobX ask what kind it is before they call it.
 */
function functionStandIn(component: Component, model: Exports): Exports {
  let isComponent = component.hint === TAKES_REF
  let wasAsked = false
  const fixed = {
    get prototype() {
      isComponent = true
      return model.prototype
    },
    get $$typeof() {
      wasAsked = true
      return undefined
    },
  }
  return withMembers(component, function () {}.bind(null), fixed, {
    apply(_, self, args) {
      const isInRender = canUseLibrary() && isRendering(library())
      // React gives props and a second argument, as do `forwardRef` and `observer`.
      // What another library watches for as it calls a component would be lost, so only MobX's call counts.
      const isRender = isComponent || (wasAsked && currentReaction())
      if (isRender && isInRender && !self && args.length === 2 && isObject(args[0]))
        return createPlace(component, false, args[0], args[1])
      // Its output is now a part of its caller's.
      component.isCopied ||= isInRender
      return renderFunctionOf(currentOf(component)).apply(self, args)
    },
    construct(_, args, newTarget) {
      const version = currentOf(component)
      return Reflect.construct(version, args, newTarget === component.standIn ? version : newTarget)
    },
  })
}

function standInLike(component: Component, model: Exports): Exports {
  const { $$typeof, type, render } = model
  if (isClass(model)) return classStandIn(component, model)
  // A class of another kind may have `render` too, and follows the ordinary rules.
  if (model.prototype && model.prototype.render) return
  if (typeof model === 'function') return functionStandIn(component, model)
  if (!$$typeof || !(type || render) || model.props) return
  const fixed = type
    ? { $$typeof, type: standInLike(component, type) || type }
    : { $$typeof, render: (props: object, ref: unknown) => createPlace(component, true, props, ref) }
  return withMembers(component, {}, fixed, {})
}

/** Gives the same stand-in for every version, or none if the value must stay the app's own. */
export function reactStandIn(component: Component): Exports {
  const { standIn, newest, hint } = component
  if (isContext(newest)) {
    // A context stays the same object, with the new default value.
    if (standIn) copyDefaultValue(newest, standIn)
    return standIn || newest
  }
  // Whoever kept the function would hold another object than the app does.
  const mayBeKept = hint === HELD_BARE || (hint === GIVEN_AWAY && typeof newest === 'function')
  return standIn || (!mayBeKept && canUseLibrary() && standInLike(component, newest)) || undefined
}

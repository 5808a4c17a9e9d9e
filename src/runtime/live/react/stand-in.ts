/** What a React app holds in place of an exposed component or context. */
import type { Exports } from '../../api.js'
import { currentOf, type Component } from '../components/component.js'
import { withMembers } from '../components/members.js'
import { classStandIn } from './class-stand-in.js'
import { currentReaction } from './mobx.js'
import { createPlace } from './place.js'
import { isClass, renderFunctionOf } from './render-function.js'

const isRef = (value: unknown): boolean =>
  value === null || typeof value === 'function' || Object.keys(Object(value)).includes('current')

function functionStandIn(component: Component, model: Exports): Exports {
  let isElementType: boolean
  const fixed = {
    // React reads this when it first meets a type.
    get prototype() {
      isElementType = true
      return model.prototype
    },
  }
  return withMembers(component, model, fixed, {
    // React gives a second argument, as do `forwardRef` and `observer`. Any other call is a plain one.
    apply: (_, self, args) =>
      !self && args.length === 2 && (isElementType || isRef(args[1]) || (WRAPPERS && currentReaction()))
        ? createPlace(component, false, args[0], args[1])
        : renderFunctionOf(currentOf(component)).apply(self, args),
    construct: (_, args) => Reflect.construct(currentOf(component), args),
  })
}

function standInLike(component: Component, model: Exports): Exports {
  const { $$typeof, type, render } = model
  if (WRAPPERS && isClass(model)) return classStandIn(component, model)
  // A class of another kind may have `render` too, and follows the ordinary rules.
  if (WRAPPERS && model.prototype && model.prototype.render) return
  // An override may be a class where the app has none.
  if (typeof model === 'function') return functionStandIn(component, isClass(model) ? () => {} : model)
  if ($$typeof && (type || render)) {
    return withMembers(
      component,
      model,
      {
        $$typeof,
        type: type && standInLike(component, type),
        render: render && ((props: object, ref: unknown) => createPlace(component, true, props, ref)),
      },
      {},
    )
  }
}

/** Gives the same stand-in for every version, or none if the value is no component. */
export function reactStandIn(component: Component): Exports {
  const { standIn, newest } = component
  if (!('_currentValue' in newest)) return standIn || standInLike(component, newest)
  // A context stays the same object, with the new default value.
  if (standIn) standIn._currentValue = newest._currentValue
  return standIn || newest
}

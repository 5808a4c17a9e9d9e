/** What a React app holds in place of an exposed component or context. */
import type * as React from 'react'
import type { Exports } from '../api.js'
import { countChanges, subscribe } from '../components/changes.js'
import { currentOf, overrideOf, type Component } from '../components/component.js'
import { library } from '../components/library.js'
import { withMembers } from '../components/members.js'
import { definePlace, type PlaceProps } from './place.js'
import { isClass, renderFunctionOf } from './render-function.js'
import type { Render } from './state-keeper.js'

let Place: React.ComponentType<PlaceProps>

const renderer =
  (component: Component, forwardsRef?: boolean): Render =>
  (...args) => {
    const { createElement, useSyncExternalStore } = library<typeof React>()
    // A page hydrates with the original, as the server rendered it, and changes afterwards.
    const isHydrating = !useSyncExternalStore(subscribe, countChanges, () => 0)
    const run = isHydrating ? undefined : overrideOf(component)
    return createElement((Place ||= definePlace()), { component, run, forwardsRef, args })
  }

/** Only a function can be extended. React gives one no ref before 19, and warns of this one in development. */
function canDisguiseClasses(): boolean {
  const { createElement, version } = library<typeof React>()
  const isDevelopment = Object.isFrozen(createElement('a'))
  return version > '19' && !isDevelopment
}

/** React must take the stand-in of a class for a function, and its subclasses for classes. */
function disguise(prototype: object): object {
  const disguised: object = new Proxy(prototype, {
    get: (target, key, receiver) =>
      key === 'isReactComponent' && receiver === disguised ? undefined : Reflect.get(target, key, receiver),
  })
  return disguised
}

function functionStandIn(component: Component, model: Exports): Exports {
  const render = renderer(component)
  const prototype = isClass(model) ? disguise(model.prototype) : model.prototype
  let isElementType: boolean

  const fixed = {
    // React reads this when it first meets a type.
    get prototype() {
      isElementType = true
      return prototype
    },
    [Symbol.hasInstance](value: object): boolean {
      const isInherited = this !== component.standIn
      return (isInherited ? this : currentOf(component)).prototype.isPrototypeOf(value)
    },
  }

  /** React gives a second argument, which is a ref under `forwardRef`. Any other call is a plain one. */
  const isByReact = (self: unknown, args: Exports[]): boolean =>
    !self &&
    args.length === 2 &&
    (isElementType ||
      args[1] === null ||
      typeof args[1] === 'function' ||
      Object.keys(Object(args[1])).includes('current'))

  // A proxy cannot give a class another prototype, and a bound copy has none.
  return withMembers(component, isClass(model) ? model.bind() : model, fixed, {
    apply: (_, self, args) =>
      isByReact(self, args) ? render(...args) : renderFunctionOf(currentOf(component)).apply(self, args),
    construct: (_, args, newTarget) =>
      Reflect.construct(
        currentOf(component),
        args,
        newTarget === component.standIn ? currentOf(component) : newTarget,
      ),
  })
}

function standInLike(component: Component, model: Exports): Exports {
  const { $$typeof, type, render } = model
  if (typeof model === 'function') return functionStandIn(component, model)
  if ($$typeof && type) return withMembers(component, model, { $$typeof, type: standInLike(component, type) })
  if ($$typeof && render)
    return withMembers(component, model, { $$typeof, render: renderer(component, true) })
}

/** Gives the same stand-in for every version, or none if the value is no component. */
export function reactStandIn(component: Component): Exports {
  const { standIn, newest } = component
  if ('_currentValue' in newest) {
    // A context stays the same object, with the new default value.
    if (standIn) standIn._currentValue = newest._currentValue
    return standIn || newest
  }
  if (standIn) return standIn
  return isClass(newest) && !canDisguiseClasses() ? undefined : standInLike(component, newest)
}

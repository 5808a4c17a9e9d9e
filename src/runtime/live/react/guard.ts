/** Keeps an override's errors from the app where a boundary alone would not. Compiled scripts bring this. */
import type { Exports } from '../../api.js'
import { awaitHydration } from './await-hydration.js'
import { fiberOfInstance, isSuspension, wrapCleanUps } from './internals.js'
import type { Mounted, Render, StateKeeper } from './state-keeper.js'

/** Whether some of the elements that a component made, and was not given, have an action. */
function hasAction(node: Exports, given: unknown): boolean {
  if (node === given || !node) return false
  if (Array.isArray(node)) return node.some((child) => hasAction(child, given))
  const { action, formAction, children } = node.props ?? {}
  return typeof (action ?? formAction) === 'function' || hasAction(children, given)
}

/** A server has no error boundaries. */
function renderOnServer(place: Mounted, render: Render, fail: (error: unknown) => void): Exports {
  try {
    return render()
  } catch (error) {
    if (isSuspension(error)) throw error
    fail(error)
    return place.render()
  }
}

export const guard: StateKeeper = {
  takeOver: () => false,

  render(place, version, args, fail) {
    place.catchUp ||= () => {
      const update = (): void => place.forceUpdate()
      if (!awaitHydration(undefined, place)?.then(update)) update()
    }
    if (!fail) return version(...args)
    if (typeof document === 'undefined') return renderOnServer(place, () => version(...args), fail)

    // The runtimes from before the core never call `beforeRemoval`, and have no `shownRun`.
    if (!('shownRun' in place)) {
      place.componentWillUnmount = () => {
        Object.getPrototypeOf(place).componentWillUnmount.call(place)
        guard.beforeRemoval!(place, (error) => (fail(error), true))
      }
    }
    place.hasJustRendered = true
    Promise.resolve().then(() => (place.hasJustRendered = false))
    const output = version(...args)
    // React throws what an action rejects with as it renders the form, long after the override's own code has run.
    place.isFromOwnForm = () =>
      /^\s*(?:at )?form\b/.test(place.thrownAt ?? '') && hasAction(output, (args[0] as Exports).children)
    return output
  },

  beforeRemoval(place, take) {
    const guarded = (cleanUp: Render) =>
      function (this: unknown, ...values: unknown[]): unknown {
        try {
          return cleanUp.apply(this, values)
        } catch (error) {
          if (!take(error)) throw error
        }
      }
    // An instance points at either of its two fibers, whichever is on the page.
    const fiber = fiberOfInstance(place)
    for (const one of [fiber, fiber.alternate]) if (one) wrapCleanUps(one, guarded)
  },
}

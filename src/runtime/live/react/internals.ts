/**
 * All that is known here of React's internals, and of MobX's. It was read from React 18.0 to 19.3 and MobX 6, and
 * the tests pin it on those.
 */
import type { Exports } from '../../api.js'

type Callback = (...values: unknown[]) => unknown

/** React's record of one element on the page. */
export interface Fiber {
  child: Fiber | null
  sibling: Fiber | null
  return: Fiber | null
  alternate: Fiber | null
  stateNode: { componentWillUnmount?: Callback } | null
  ref: unknown
  /** What a ref callback returned, from React 19. */
  refCleanup?: Callback | null
  memoizedState: { dehydrated?: unknown } | null
  updateQueue: { lastEffect?: Effect | null } | null
}

/** A ring. React 18 keeps the clean-up on the effect, and React 19 on `inst`. */
interface Effect {
  next: Effect
  destroy?: Callback
  inst?: { destroy?: Callback }
}

export type Dispatcher = Record<string, Callback>

/** Where React keeps the object that every hook calls. */
export interface DispatcherPlace {
  holder: Record<string, Dispatcher | null>
  key: string
}

export function findDispatcher(React: Exports): DispatcherPlace {
  const internals18 = React.__SECRET_INTERNALS_DO_NOT_USE_OR_YOU_WILL_BE_FIRED
  const internals19 = React.__CLIENT_INTERNALS_DO_NOT_USE_OR_WARN_USERS_THEY_CANNOT_UPGRADE
  return internals19
    ? { holder: internals19, key: 'H' }
    : { holder: internals18 && internals18.ReactCurrentDispatcher, key: 'current' }
}

/** preact/compat gives a version of React as its own, but its elements are no plain objects. */
export const isKnown = (React: Exports): boolean =>
  /^1[89]\./.test(React.version) &&
  !!findDispatcher(React).holder &&
  React.createElement('i').constructor === Object

/** Between renders there is no dispatcher, or one whose hooks are all the same function, which throws. */
export function isRendering(React: Exports): boolean {
  const { holder, key } = findDispatcher(React)
  const dispatcher = holder[key]
  return !!dispatcher && dispatcher.useState !== dispatcher.useEffect
}

export const isContext = (value: object): boolean => '_currentValue' in value

export function copyDefaultValue(from: Exports, to: Exports): void {
  to._currentValue = from._currentValue
}

export const fiberOfInstance = (instance: Exports): Fiber => instance._reactInternals

/** Of a DOM node that React has made or hydrated. */
export const fiberOf = (node: Exports): Fiber | undefined =>
  node[Object.keys(node).find((key) => key.startsWith('__reactFiber$'))!]

export const isDehydrated = (fiber?: Fiber | null): boolean => !!fiber?.memoizedState?.dehydrated

/** Replaces each function that React will call as it removes what is below a fiber. */
export function wrapCleanUps({ child }: Fiber, wrap: (cleanUp: Callback) => Callback): void {
  function wrapIn(holder: Exports, key: string): void {
    if (holder && typeof holder[key] === 'function') holder[key] = wrap(holder[key])
  }
  for (let fiber = child; fiber; fiber = fiber.sibling) {
    wrapIn(fiber, 'ref')
    wrapIn(fiber, 'refCleanup')
    wrapIn(fiber.stateNode, 'componentWillUnmount')
    const last = fiber.updateQueue?.lastEffect
    for (let effect = last?.next; effect; effect = effect === last ? undefined : effect.next)
      wrapIn(effect.inst || effect, 'destroy')
    wrapCleanUps(fiber, wrap)
  }
}

/** What `use` throws to suspend. */
export const isSuspension = (thrown: Exports): boolean =>
  !!thrown?.then || /^Suspense Exception|error #460\b/.test(thrown?.message)

/** React Compiler's cache holds this where it has no value yet. */
export const emptyMemoCache = (size: number): symbol[] =>
  Array(size).fill(Symbol.for('react.memo_cache_sentinel'))

/** MobX's `observer` calls a component inside one of these, and notes what it reads. */
export interface Reaction {
  track(read: () => void): void
}

export function currentReaction(): Reaction | undefined {
  const mobx = (globalThis as Exports).__mobxGlobals
  return mobx && mobx.trackingDerivation
}

/** Tells mounted components that a module has run again, whether for an override or for a hot update. */
import type { Change } from '../../api.js'
import { rowOf } from '../core.js'
import { fileOf, type Component } from './component.js'

/** One place where a component is on the page. */
export interface Listener {
  forceUpdate(onRendered?: () => void): void
}

export const mounted = /* @__PURE__ */ new Map<Listener, Component>()

/** Once the batch has ended, as it may yet be undone. */
export const notifySoon = (): Promise<void> =>
  Promise.resolve().then(() => mounted.forEach((_, listener) => listener.forceUpdate()))

/** Milliseconds in which a framework has rendered a change. React holds back what has suspended for 300. */
const RENDER_TIME = 500

/** Nobody expects a new label to cost the page its state. It does where a module that runs again makes new types. */
export function warnOfRemounts({ type, ids = [] }: Change): void {
  const [id] = ids
  if (type !== 'override' || !id || mounted.size === 0 || ids.some((other) => rowOf(other).components)) return
  const before = new Map(mounted)
  setTimeout(() => {
    const gone = new Set<Component>()
    let isRemounted = false
    before.forEach((component, listener) => mounted.has(listener) || gone.add(component))
    mounted.forEach((component, listener) => (isRemounted ||= !before.has(listener) && gone.has(component)))
    if (isRemounted)
      console.warn(
        `${fileOf(id) || id} came after the app had started, so components that depend on it have started afresh, without their state. Load the script before the app.`,
      )
  }, RENDER_TIME)
}

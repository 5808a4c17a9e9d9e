/**
 * What keeps a component's state across versions is needed only once there is an override, so compiled scripts bring
 * it. Every script must work with every runtime, so what is here may be added to but never changed.
 */
import type { Exports } from '../../api.js'

/** A version of a component, as a function that may call hooks. */
export type Render = (...args: unknown[]) => Exports

/** One place where a component is mounted. */
export interface Mounted {
  forceUpdate(): void
  render(): Exports
  /** The keeper sets this. A place that has mounted with an earlier version calls it in place of `forceUpdate`. */
  catchUp?(): void
  /** This is left for the keeper to set. */
  componentDidUpdate?(...args: never[]): void
  /** The keeper sets this. An override has rendered in this very task, so an error below it may be its doing. */
  hasJustRendered?: boolean
}

export interface StateKeeper {
  /** Tells whether the next version can go on with the hooks of the previous one. If so, it will be given them. */
  takeOver(place: Mounted, previous: Render, next: Render): boolean
  /** Calls a version. `fail` is given for an override's, and takes what its effects throw. */
  render(place: Mounted, version: Render, args: unknown[], fail?: (error: unknown) => void): Exports
}

export interface KeepsState {
  /** `create` gives React's keeper or Vue's. It gives a promise if mounted components must first render once under the keeper. Only the first call counts. */
  keepState?(create: (getLibrary: () => Exports) => Exports): Promise<unknown> | undefined
}

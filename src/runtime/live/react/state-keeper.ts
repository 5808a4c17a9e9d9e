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
  componentWillUnmount?(): void
  /** This is left for the keeper to set. */
  componentDidUpdate?(...args: never[]): void
  /** The keeper sets this. An override has rendered in this very task, so an error below it may be its doing. */
  hasJustRendered?: boolean
  /** React's stack of components for the error that it caught last. */
  thrownAt?: string | null
  /** The keeper sets this. It tells whether that error came from the action of a form that the override made. */
  isFromOwnForm?(): boolean
}

export interface StateKeeper {
  /** Tells whether the next version can go on with the hooks of the previous one. If so, it will be given them. */
  takeOver(place: Mounted, previous: Render, next: Render): boolean
  /** Calls a version. `fail` is given for an override's, and takes what it throws where no boundary would. */
  render(place: Mounted, version: Render, args: unknown[], fail?: (error: unknown) => void): Exports
  /** Called before React removes what an override has rendered. `take` tells whether an error there is dealt with. */
  beforeRemoval?(place: Mounted, take: (error: unknown) => boolean): void
}

export interface KeepsState {
  /** `create` gives React's keeper or Vue's. It gives a promise if mounted components must first render once under the keeper. Only the first call counts. */
  keepState?(create: (getLibrary: () => Exports) => Exports): Promise<unknown> | undefined
}

/** One place where a component is rendered. Under an override it is an error boundary. */
import type * as React from 'react'
import type { Exports } from '../../api.js'
import { mounted } from '../components/changes.js'
import { currentOf, overrideOf, reportFailure, versionOf, type Component } from '../components/component.js'
import { library } from '../components/library.js'
import { isObject } from '../../properties.js'
import type { Run } from '../../core/slot.js'
import { currentReaction, type Reaction } from './internals.js'
import { renderFunctionOf } from './render-function.js'
import type { KeepsState, Render, StateKeeper } from './state-keeper.js'

interface PlaceProps {
  component: Component
  forwardsRef?: boolean
  /** The props, and a forwarded ref. */
  args: unknown[]
  reaction?: Reaction
}

interface Place extends React.Component<PlaceProps> {
  shownVersion: Exports
  /** The override that it shows. */
  shownRun?: Run
  bodyKey: number
  catchUp?(): void
  thrownAt?: string | null
  /** Without `culprit`, the error is not an override's, and is thrown on. */
  failure?: { thrown: unknown; culprit?: Run }
  /** It was made under an override that the server did not render. */
  mayHydrate?: boolean
}

let keeper: StateKeeper | undefined

export const keepState: KeepsState['keepState'] = (create) => {
  if (keeper) return
  keeper = create(library)
  let unrendered = mounted.size
  if (!unrendered) return
  return new Promise<void>((resolve) => {
    mounted.forEach((_, place) => place.forceUpdate(() => --unrendered || resolve()))
    // A place that goes meanwhile never renders.
    setTimeout(resolve, 100)
  })
}

/** To redirect or show "not found", routers throw a `Response` or a plain object, and Next.js an error with `digest`. */
const isControlFlow = (thrown: Exports): boolean =>
  isObject(thrown) && (thrown.digest || !(thrown.stack || thrown instanceof Error))

/** A version runs after MobX's `observer` has called its stand-in. A reaction keeps errors to itself, and once it is disposed of it runs nothing. */
function track<T>(reaction: Reaction | undefined, render: () => T): T {
  if (!reaction) return render()
  let finish = render
  reaction.track(() => {
    try {
      const output = render()
      finish = () => output
    } catch (error) {
      finish = () => {
        throw error
      }
    }
  })
  return finish()
}

/** No boundary catches what is thrown as the boundary itself goes, or as it turns to the original. */
function guardRemoval(place: Place): void {
  const { shownRun: run, props } = place
  if (!run || !keeper || !keeper.beforeRemoval) return
  keeper.beforeRemoval(place, (error) => {
    const isOurs = !run.threw || run.threw(error)
    if (isOurs) reportFailure(props.component.id, run, error)
    return isOurs
  })
}

function fail(place: Place, error: unknown, suspect?: Run): void {
  const run = isControlFlow(error) ? undefined : suspect
  const report = (): unknown => run && reportFailure(place.props.component.id, run, error)
  place.failure = { thrown: error, culprit: run }
  // If the original fails too, this place is soon gone, and the app's boundary has the error.
  place.forceUpdate(() => Promise.resolve().then(() => mounted.has(place) && report()))
  if (!mounted.has(place)) report()
}

/** It holds the hooks, so that they go when its key changes. */
const Body = (props: { render: Render }): React.ReactNode => props.render()

function show(place: Place, run?: Run): React.ReactNode {
  const { component, forwardsRef, args } = place.props
  const previous = place.shownVersion
  const version = (place.shownVersion = versionOf(component, run))
  const render = renderFunctionOf(version, forwardsRef)
  if (
    previous &&
    previous !== version &&
    !(keeper && keeper.takeOver(place, renderFunctionOf(previous, forwardsRef), render))
  ) {
    guardRemoval(place)
    place.bodyKey++
  }
  place.shownRun = run

  // A factory that was written by hand cannot tell its errors, so rendering the original must.
  place.componentDidCatch =
    run &&
    ((error, { componentStack }) => {
      place.thrownAt = componentStack
      fail(place, error, !run.threw || run.threw(error, place) ? run : undefined)
    })
  const call = (): React.ReactNode =>
    keeper
      ? keeper.render(place, render, args, run && ((error) => fail(place, error, run)))
      : render.apply(undefined, args)
  return library<typeof React>().createElement(Body, {
    key: place.bodyKey,
    render: () => track(place.props.reaction, call),
  })
}

const nothing = (): Exports => {}

function isHydrating(): boolean {
  let answer = false
  // With two snapshots that are the same, React does not render again at once, which would cut hydration short.
  library<typeof React>().useSyncExternalStore(nothing, nothing, () => {
    answer = true
  })
  return answer
}

const PLACE_METHODS: ThisType<Place> = {
  bodyKey: 0,

  componentDidMount() {
    mounted.set(this, this.props.component)
    if (this.shownVersion !== currentOf(this.props.component)) (this.catchUp || this.forceUpdate).call(this)
  },

  componentWillUnmount() {
    mounted.delete(this)
    guardRemoval(this)
  },

  render() {
    const { failure } = this
    const inForce = overrideOf(this.props.component)
    if (failure && !failure.culprit) throw failure.thrown
    const run = failure && failure.culprit === inForce ? undefined : inForce
    if (!this.shownVersion) this.mayHydrate = run && !run.isOnServer
    // A page hydrates as the server rendered it, and changes afterwards.
    return this.mayHydrate
      ? library<typeof React>().createElement(Body, {
          render: () => show(this, isHydrating() ? undefined : run),
        })
      : show(this, run)
  },
}

/** A class, once React is there to give it a base. */
function PlaceType(): void {}

export function createPlace(
  component: Component,
  forwardsRef: boolean | undefined,
  props: unknown,
  second: unknown,
): React.ReactNode {
  const { Component: Base, createElement } = library<Exports>()
  if (!PlaceType.prototype.render) PlaceType.prototype = Object.assign(new Base(), PLACE_METHODS)
  const placeProps: PlaceProps = {
    component,
    forwardsRef,
    args: [props, second],
    reaction: currentReaction(),
  }
  return createElement(PlaceType, placeProps)
}

/** One place where a component is rendered. Under an override it is an error boundary. */
import type * as React from 'react'
import type { Exports } from '../api.js'
import { notifySoon } from '../components/changes.js'
import { reportFailure, versionOf, type Component } from '../components/component.js'
import { library } from '../components/library.js'
import { isObject } from '../properties.js'
import type { Run } from '../slot.js'
import { renderFunctionOf } from './render-function.js'
import type { KeepsState, Render, StateKeeper } from './state-keeper.js'

export interface PlaceProps {
  component: Component
  /** The override in force. */
  run?: Run
  forwardsRef?: boolean
  /** The props, and a forwarded ref. */
  args: unknown[]
}

let keeper: StateKeeper | undefined

export const keepState: KeepsState['keepState'] = (create) => {
  if (keeper) return
  keeper = create(library)
  return notifySoon()
}

/** To redirect or show "not found", routers throw a `Response` or a plain object, and Next.js an error with `digest`. */
const isControlFlow = (thrown: Exports): boolean => isObject(thrown) && (thrown.digest || !thrown.stack)

/** It holds the hooks, so that they go when its key changes. */
const Body = ({ render }: { render: Render }): React.ReactNode => render()

export function definePlace(): React.ComponentType<PlaceProps> {
  const { Component: Base, createElement } = library<typeof React>()

  return class extends Base<PlaceProps> {
    declare shownVersion: Exports
    declare bodyKey?: number
    /** Without `run`, the error is not an override's, and is thrown on. */
    declare failure?: { error: unknown; run?: Run }
    declare isGone?: boolean

    fail(error: unknown, suspect?: Run): void {
      const run = isControlFlow(error) ? undefined : suspect
      const report = (): unknown => run && reportFailure(this.props.component.id, run, error)
      this.failure = { error, run }
      if (this.isGone) report()
      // If the original fails too, this place is soon gone, and the app's boundary has the error.
      else this.forceUpdate(() => Promise.resolve().then(() => this.isGone || report()))
    }

    override componentWillUnmount(): void {
      this.isGone = true
    }

    override render(): React.ReactNode {
      const { failure, shownVersion: previous, props } = this
      const { component, forwardsRef, args } = props
      if (failure && !failure.run) throw failure.error
      const run = failure && failure.run === props.run ? undefined : props.run
      const version = (this.shownVersion = versionOf(component, run))
      const render = renderFunctionOf(version, forwardsRef)
      if (
        previous !== version &&
        !(keeper && keeper.takeOver(this, renderFunctionOf(previous, forwardsRef), render))
      )
        this.bodyKey = (this.bodyKey || 0) + 1

      // StrictMode and Suspense unmount a place that then goes on.
      this.isGone = false
      this.componentDidCatch =
        run &&
        ((error) => {
          // A factory that was written by hand cannot tell its errors, so rendering the original must.
          const isSuspect = !run.threw || run.threw(error, this)
          this.fail(error, isSuspect ? run : undefined)
        })
      const failInEffect = run && ((error: unknown) => this.fail(error, run))
      return createElement(Body, {
        key: this.bodyKey,
        render: () => (keeper ? keeper.render(this, render, args, failInEffect) : render(...args)),
      })
    }
  }
}

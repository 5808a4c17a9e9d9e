/**
 * Only a function can be extended, and React 18 gives a function no ref unless it is a class. So the stand-in of a
 * class is one too. React gets a shell from it, which renders the version in force and hands the ref on.
 */
import type * as React from 'react'
import type { Exports } from '../../api.js'
import { currentOf, versionOf, type Component } from '../components/component.js'
import { library } from '../components/library.js'
import { fiberOfInstance, type Fiber } from './internals.js'
import { withMembers } from './members.js'
import { createPlace } from './place.js'
import { isClass } from './render-function.js'

const SHELL_STATE = {}
const takenRef = (): void => {}

function createShell(component: Component): React.Component {
  const shell: Exports = new (library<Exports>().Component)()
  let ref: unknown

  /** React has no public way to keep a ref off an instance, so the tests pin this one. */
  function takeRef(fiber: Fiber | null): void {
    if (!fiber || fiber.ref === takenRef) return
    ref = fiber.ref
    fiber.ref = takenRef
  }

  shell.state = SHELL_STATE
  shell.render = () => {
    takeRef(fiberOfInstance(shell))
    takeRef(fiberOfInstance(shell).alternate)
    // For a pure class, React would skip a render that brings only a new ref.
    shell.shouldComponentUpdate = () => true
    return createPlace(component, true, shell.props, ref)
  }
  return shell
}

export function classStandIn(component: Component, model: Exports): Exports {
  const currentClass = (): Exports => (isClass(currentOf(component)) ? currentOf(component) : model)
  /** A subclass stays with the version that it extended, and a place that has failed holds the original. */
  const classOf = (instance: object): Exports =>
    instance instanceof currentClass()
      ? currentClass()
      : instance instanceof model
        ? model
        : versionOf(component)

  const fixed = {
    get prototype() {
      return currentClass().prototype
    },
    // React would apply these two to the shell.
    get getDerivedStateFromProps() {
      const derive = currentClass().getDerivedStateFromProps
      return (
        derive && ((props: object, state: object) => (state === SHELL_STATE ? null : derive(props, state)))
      )
    },
    get getDerivedStateFromError() {
      return this === standIn ? undefined : currentClass().getDerivedStateFromError
    },
  } as Exports
  fixed[Symbol.hasInstance] = function (value: object): boolean {
    return (this === standIn ? classOf(value) : this).prototype.isPrototypeOf(value)
  }

  // A proxy cannot give a class another prototype, but a bound one it can.
  const standIn = withMembers(component, model.bind(), fixed, {
    apply: (_, self, args) => classOf(self).apply(self, args),
    construct: (_, args, newTarget) =>
      newTarget !== standIn
        ? Reflect.construct(classOf(newTarget.prototype), args, newTarget)
        : args.length > 1
          ? createShell(component)
          : Reflect.construct(currentClass(), args),
  })
  // `instance.constructor` is the class that everyone holds.
  model.prototype.constructor = standIn
  return standIn
}

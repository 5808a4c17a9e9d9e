/**
 * What overrides can import. A scope-hoisted bundle cannot run a module on demand, so each importable one is
 * registered as the bundle passes it. Until then it is either on its way, or in a chunk that must be loaded.
 */
import type { Exports } from '../../api.js'
import { copy, define, forward } from '../../properties.js'
import { slotOf } from '../slot.js'
import { isInFirstLoad, rowOf, type Row } from '../table.js'
import { moduleError } from '../../override-error.js'
import { stateOf } from './module-state.js'

/** A lazy chunk, and what loading it brings. */
export interface Route {
  /** There is none for what only other entries have. */
  load?: () => Promise<unknown>
  /**
   * By ID: some names, or all. A module's row stands for all too, so that its ID is in the bundle only once.
   * Without it, the chunk holds the routes to all that is not in the first load.
   */
  brings?: Record<string, string[] | 'all' | Row>
}

export interface Need {
  id: string
  names?: string[]
}

/** What the bundle has registered of one importable module. */
interface Registration {
  /** The namespace that overrides are given. */
  view: Exports
  /** Getters for the names that are there, if the module is there in part. */
  getters?: Exports
  getNamespace?: () => Exports
  /** For a module whose export is one value. */
  getValue?: () => Exports
}

const registrations: Record<string, Registration> = {}
const registrationOf = (id: string): Registration => (registrations[id] ||= { view: {} })

let routes: Route[] = []
let missed: Need | undefined

/** The last thing that an override has asked for too soon, since this was last called. */
export function takeMissed(): Need | undefined {
  const need = missed
  missed = undefined
  return need
}

/** An entry that starts later may have what an earlier one had no route to. */
export function addRoutes(more: Route[]): void {
  routes = routes.filter(({ load }) => load).concat(more)
}

function tooSoon(id: string, names?: string[]): never {
  missed = { id, names }
  throw moduleError(id, 'is not ready: the bundle has yet to run it')
}

/** Until a name is there, reading it fails, as reading an import too early in a cycle does. */
function withAwaitedNames(id: string, view: Exports): Exports {
  define(view, '__esModule', { value: true })
  for (const name of rowOf(id).exports) {
    if (!(name in view)) forward(view, name, () => (isHere(id, [name]) ? evaluate(id) : tooSoon(id, [name])))
  }
  return view
}

/** Registers getters for some exports, or a function that gives a module's namespace or, with `isValue`, its value. */
export function register(id: string, source: Exports, isValue?: boolean): void {
  const registration = registrationOf(id)
  if (isValue) {
    registration.getValue = source
  } else if (typeof source === 'function') {
    registration.getNamespace = source
  } else {
    registration.getters = copy(registration.getters || {}, source)
    copy(registration.view, registration.getters)
  }
}

export function isHere(id: string, names: string[] = []): boolean {
  const { getValue, getNamespace, getters } = registrationOf(id)
  if (getValue || getNamespace || stateOf(id).arrived) return true
  return !!getters && names.every((name) => name in getters)
}

function routesTo(id: string, names?: string[]): Route[] {
  const { exposed, open, exports } = rowOf(id)
  const isWanted = (name: string): boolean => (!names || names.includes(name)) && !isHere(id, [name])
  return routes.filter(({ brings }) => {
    // A module that is imported only for its effects never registers.
    if (!brings) return !isInFirstLoad(id, names) && (exposed || open || exports.length > 0)
    const brought = brings[id] || []
    return !Array.isArray(brought) || brought.some(isWanted)
  })
}

export function available(id: string, names?: string[]): boolean {
  const hasBegun = rowOf(id).esm && stateOf(id).position
  // What no route brings is in the chunks that are running.
  if (isHere(id, names) || hasBegun || routesTo(id, names).length === 0) return true
  missed = { id, names }
  return false
}

/** One chunk at a time, as the first may bring all that is wanted. It tells whether it loaded any. */
export function fetchChunks(id: string, names?: string[], tried: Route[] = []): Promise<boolean> {
  const route = routesTo(id, names).find((other) => other.load && !tried.includes(other))
  // Without names, a module that is there in part may have more in other chunks.
  const { getNamespace, getValue } = registrationOf(id)
  const isComplete = isHere(id, names) && (names || rowOf(id).exposed || getNamespace || getValue)
  if (!route || isComplete) return Promise.resolve(tried.length > 0)
  return route.load!().then(
    () => {
      route.brings ||= {}
      return fetchChunks(id, names, [...tried, route])
    },
    (error) => {
      throw moduleError(id, `is not in a chunk that loads: ${error}`)
    },
  )
}

export function evaluate(id: string, names?: string[]): Exports {
  const { getExports } = stateOf(id)
  const { view, getters, getNamespace, getValue } = registrationOf(id)
  const { exposed, esm, open, exports } = rowOf(id)
  if (getExports) return getExports()
  if (getValue) return getValue()
  // The runtime fills this same object when the module runs.
  if (exposed && esm) return withAwaitedNames(id, slotOf(id).shown)

  if (getNamespace)
    for (const name of open ? exports.concat(Object.keys(getNamespace())) : exports)
      forward(view, name, getNamespace)
  // Nothing can stand in for a value that may be a function or a string.
  const mayBeAnyValue = !getNamespace && !getters && (exposed || open)
  return mayBeAnyValue ? tooSoon(id, names) : withAwaitedNames(id, view)
}

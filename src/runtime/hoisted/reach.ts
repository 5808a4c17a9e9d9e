/**
 * What overrides can import. A scope-hoisted bundle cannot run a module on demand, so each importable one is
 * registered as the bundle passes it. Until then it is either on its way, or in a chunk that must be loaded.
 */
import type { Exports } from '../api.js'
import { copy, define, forward } from '../facade.js'
import { ESM, OPEN, has, refuse, table } from '../host.js'
import { isExposed } from '../require.js'
import { slotOf } from '../slot.js'
import { stateOf } from './module-state.js'

/** A lazy chunk's loader, or 0 for what only other entries have, and the names (0 for all) that it brings. */
export type Route = [load: (() => Promise<unknown>) | 0, modules: Record<string, string[] | 0>]
export type Need = [id: string, names?: string[]]

let routes: Route[] = []
const views: Record<string, Exports> = {}
/** The names that are there, of the modules that are there in part. */
const registered: Record<string, Exports> = {}
const values: Record<string, () => Exports> = {}
/** The namespaces that are there in whole. */
const namespaces: Record<string, () => Exports> = {}

/** What overrides have asked for too soon. The caller empties it. */
export const missed: Need[] = []

export const addRoutes = (more: Route[]): unknown =>
  (routes = routes.filter((route) => route[0]).concat(more))

const tooSoon = (id: string, names?: string[]): never => {
  missed.push([id, names])
  return refuse(id, 'ready: the bundle has yet to run it')
}

/** Until a name is there, reading it fails, as reading an import too early in a cycle does. */
const awaited = (id: string, view: Exports): Exports => {
  define(view, '__esModule', { value: true })
  table[id]![1].forEach((name) => {
    const source = (): Exports => (isHere([id, [name]]) ? evaluate(id) : tooSoon(id, [name]))
    if (!(name in view)) define(view, name, forward(name, source))
  })
  return view
}

/** Registers getters for some exports, or a function that gives a module's namespace or, with `isValue`, its value. */
export const provide = (id: string, exports: Exports, isValue?: unknown): void => {
  const view = views[id] || (views[id] = {})
  if (isValue) values[id] = exports
  else if (typeof exports === 'function') {
    namespaces[id] = exports
    table[id]![1].forEach((name) => define(view, name, forward(name, exports)))
  } else copy(view, copy(registered[id] || (registered[id] = {}), exports))
}

export const isHere = ([id, names]: Need): unknown =>
  values[id] ||
  namespaces[id] ||
  stateOf(id).arrived ||
  (registered[id] && (names || []).every((name) => name in registered[id]))

const routesTo = (id: string, names?: string[]): Route[] =>
  routes.filter((route) => {
    const brought = route[1][id]
    return brought
      ? brought.some((name) => (!names || names.indexOf(name) >= 0) && !isHere([id, [name]]))
      : brought === 0
  })

export const available = (id: string, names?: string[]): unknown =>
  isHere([id, names]) ||
  (isExposed(id) && has(id, ESM) && stateOf(id).position) ||
  !routesTo(id, names)[0] ||
  !missed.push([id, names])

/** One chunk at a time, as the first may bring all that is wanted. It gives a true value if it loaded any. */
export const fetchChunks = (id: string, names?: string[], tried: Route[] = []): Promise<unknown> => {
  const route = routesTo(id, names).filter((other) => other[0] && tried.indexOf(other) < 0)[0]
  return route && !(isHere([id, names]) && (names || isExposed(id)))
    ? (route[0] as () => Promise<unknown>)().then(
        () => fetchChunks(id, names, tried.concat([route])),
        (error) => refuse(id, `in a chunk that loads: ${error}`),
      )
    : Promise.resolve(tried[0])
}

export const evaluate = (id: string, names?: string[]): Exports => {
  const { getExports } = stateOf(id)
  if (getExports) return getExports()
  if (values[id]) return values[id]()
  // The runtime fills this same object when the module runs.
  if (has(id, ESM) && isExposed(id)) return awaited(id, slotOf(id).shown)

  const view = views[id] || (views[id] = {})
  const namespace = namespaces[id]
  if (namespace && has(id, OPEN))
    Object.keys(namespace()).forEach((name) => define(view, name, forward(name, namespace)))
  // Nothing can stand in for a value that may be a function or a string.
  return namespace || registered[id] || (!isExposed(id) && !has(id, OPEN))
    ? awaited(id, view)
    : tooSoon(id, names)
}

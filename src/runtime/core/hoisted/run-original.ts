/** Runs an exposed ES module's own code, for the first time or again. */
import type { Exports } from '../../api.js'
import { isThenable } from '../../chain.js'
import type { Instance } from '../host.js'
import { copy, define } from '../../properties.js'
import { slotOf } from '../slot.js'
import { sync } from './bindings.js'
import { stateOf, staticImports, type Getters, type MakeBody } from './module-state.js'

export function withGetters(exports: Exports, names: string[], getters: Getters): Exports {
  names.forEach((name, index) => define(exports, name, { enumerable: true, get: getters[index] }))
  return exports
}

/** @param shouldPause Called when the exports are defined, before the module's first statement. */
function openBody(id: string, exports: Exports, shouldPause: () => boolean): ReturnType<MakeBody> {
  const { makeBody, localNames, forwarded = {}, cyclic } = stateOf(id)

  function start(getters: Getters): boolean {
    define(exports, '__esModule', { value: true })
    withGetters(exports, localNames!, getters)
    if (FORWARDS) copy(exports, forwarded)
    return shouldPause()
  }

  function changed<T>(value: T): T {
    // Outside a cycle, nothing reads the variables until the run has ended.
    const { running } = slotOf(id)
    const isRunning = running && running.exports === exports
    if (cyclic || !isRunning) sync(id)
    return value
  }

  return makeBody!(start, changed)
}

/** Lets a cycle read some exports of a module that has not run. */
export function showEarly(id: string, exports: Exports): void {
  const state = stateOf(id)
  state.readFrom = copy(copy(state.readFrom || {}, exports), state.linked || {})
  copy(slotOf(id).shown, state.readFrom)
  sync(id)
}

/** Gives a cycle the module's function declarations, the very ones that its first run will have. */
export function prime(id: string): void {
  const exports = {}
  const body = openBody(id, exports, () => true)
  body.next()
  stateOf(id).primed = { body, exports }
  showEarly(id, exports)
}

export function runOriginal(id: string, { exports }: Instance): PromiseLike<unknown> | void {
  const state = stateOf(id)
  const { primed, forwarded = {} } = state
  const unfinished: unknown[] = []

  /** Tells whether the module must wait for any of them. */
  function runImports(): boolean {
    if (CYCLES && state.cyclic && !slotOf(id).replacement) {
      state.readFrom = exports
      sync(id)
    }
    // The runtime leaves the rest of a cycle to the module's own imports, and those run only once here.
    for (const imported of CYCLES || TLA ? staticImports(id) : []) {
      const { getExports } = stateOf(imported)
      if (getExports) getExports()
      const { pending } = slotOf(imported)
      if (TLA && pending) unfinished.push(pending)
    }
    return unfinished.length > 0
  }

  state.primed = null
  const body = CYCLES && primed ? primed.body : openBody(id, exports, runImports)
  let step
  if (CYCLES && primed) {
    copy(exports, primed.exports)
    copy(exports, forwarded)
    if (!runImports()) step = body.next()
  } else {
    step = body.next()
  }
  if (TLA && unfinished.length > 0) return Promise.all(unfinished).then(() => body.next())
  if (TLA && isThenable(step)) return step
}

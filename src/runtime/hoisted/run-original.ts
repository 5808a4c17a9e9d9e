/** Runs an exposed ES module's own code, for the first time or again. */
import type { Exports } from '../api.js'
import { copy, define } from '../facade.js'
import type { Instance } from '../host.js'
import { slotOf } from '../slot.js'
import { sync } from './bindings.js'
import { staticImports } from './first-run.js'
import { stateOf, type Getters, type MakeBody } from './module-state.js'

export const withGetters = (exports: Exports, names: string[], getters: Getters): Exports => {
  names.forEach((name, index) => define(exports, name, { enumerable: true, get: getters[index] }))
  return exports
}

const open = (id: string, exports: Exports, pauses: () => unknown): ReturnType<MakeBody> => {
  const { makeBody, localNames, forwarded, cyclic } = stateOf(id)
  return makeBody!(
    (getters) => {
      define(exports, '__esModule', { value: true })
      copy(withGetters(exports, localNames!, getters), forwarded || {})
      return pauses()
    },
    (value) => {
      const { running } = slotOf(id)
      if (cyclic || !running || running.exports !== exports) sync(id)
      return value
    },
  )
}

/** Gives a cycle the module's function declarations, the very ones that its first run will have. */
export const prime = (id: string): void => {
  const state = stateOf(id)
  const exports = {}
  const body = open(id, exports, () => true)
  body.next()
  state.primed = [body, exports]
  copy(slotOf(id).shown, copy((state.readFrom ||= {}), exports))
  sync(id)
}

export const runOriginal = (id: string, { exports }: Instance): PromiseLike<unknown> | void => {
  const state = stateOf(id)
  const { primed } = state
  const unfinished: unknown[] = []
  const runImports = (): unknown => {
    if (state.cyclic && !slotOf(id).replacement) {
      state.readFrom = exports
      sync(id)
    }
    // The runtime leaves the rest of a cycle to the module's own imports, and those run only once here.
    staticImports(id).forEach((imported) => {
      const { getExports } = stateOf(imported)
      if (getExports) getExports()
      if (TLA && slotOf(imported).pending) unfinished.push(slotOf(imported).pending)
    })
    return unfinished[0]
  }

  state.primed = null
  const body = primed ? primed[0] : open(id, exports, runImports)
  if (primed) copy(copy(exports, primed[1]), state.forwarded || {})
  const step = primed ? runImports() || body.next() : body.next()
  if (TLA && unfinished[0]) return Promise.all(unfinished).then(() => body.next())
  if (TLA && (step as PromiseLike<unknown>).then) return step as PromiseLike<unknown>
}

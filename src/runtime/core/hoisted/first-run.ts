/**
 * An exposed module's first run, when the bundle comes to it. The bundle's order is fixed, and an override may
 * want another: it can import a module that comes later, or be the way into a cycle.
 */
import { chain } from '../../chain.js'
import { report } from '../events.js'
import { slotOf } from '../slot.js'
import { stateOf, staticImports } from './module-state.js'
import { postpone, resumeSoon } from './postponed.js'
import { takeMissed } from './reach.js'

/** Modules of a cycle that wait for an overridden one. */
const held = /* @__PURE__ */ new Set<string>()

/** Whether it imports an overridden module that the bundle has yet to come to and could not link, directly or through held ones. */
function mustWait(id: string, seen = new Set([id])): boolean {
  return staticImports(id).some((imported) => {
    const { arrived, linked } = stateOf(imported)
    if (!arrived) return !!slotOf(imported).replacement && !linked
    if (!held.has(imported) || seen.has(imported)) return false
    return mustWait(imported, seen.add(imported))
  })
}

function run(id: string): unknown {
  const slot = slotOf(id)
  const { replacement, errors: batchErrors } = slot
  const errors: unknown[] = []

  function start(): unknown {
    takeMissed()
    slot.errors = batchErrors || errors
    stateOf(id).getExports!()
    return slot.pending
  }

  function end(): void {
    const need = takeMissed()
    slot.errors = batchErrors
    if (errors.length > 0 && need) postpone(id, replacement!, need)
    else errors.forEach(report)
    resumeSoon()
  }

  return chain(start, end, (error) => {
    end()
    throw error
  })
}

/** Runs a module, and then the held ones that it has freed. */
const runAndRelease = (id: string): unknown => (CYCLES ? chain(() => run(id), releaseHeld) : run(id))

function releaseHeld(): unknown {
  const freed = [...held].find((id) => !mustWait(id))
  if (!freed) return
  held.delete(freed)
  return runAndRelease(freed)
}

/** Returns a promise if the module is asynchronous. `mayWait` means that only exposed code reads it as it loads. */
export function arrive(id: string, mayWait = false): unknown {
  const state = stateOf(id)
  state.arrived = true
  slotOf(id).started = state.position
  if (CYCLES && mayWait && mustWait(id)) held.add(id)
  else return runAndRelease(id)
}

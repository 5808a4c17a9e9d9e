/** Runs an exposed module: its override, or its original where there is none or that fails. */
import type { Exports, Factory } from '../api.js'
import { chain, isThenable } from '../chain.js'
import { layers } from './contract.js'
import { report } from './events.js'
import type { RunOriginal } from './host.js'
import { dependOn, original } from './original.js'
import { copy, emptyLike, isPlain } from '../properties.js'
import { publish } from './publish.js'
import { requireFrom } from './require.js'
import { newRun, slotOf, slots, type Run } from './slot.js'
import { rowOf } from './table.js'
import { moduleError } from '../override-error.js'

let startedCount = 0

/** Without `run`, it is for the original. There is none unless a layer gives components their stand-ins. */
export function declarerFor(id: string, run?: Run): Run['declare'] {
  const { components } = layers
  return (
    components && ((name, version, hint) => components.declare(id, run || original(id), name, version, hint))
  )
}

/** Returns a promise if the module is asynchronous. */
function callFactory(id: string, factory: Factory, run: Run): unknown {
  const { async, exports: names } = rowOf(id)
  run.dependOn = (imported) => dependOn(id, run, imported)
  run.declare = declarerFor(id, run)
  const ended = factory.call(run.exports, run, run.exports, requireFrom(id, run))
  if (TLA && async) {
    return Promise.resolve(ended).then(() => {
      // A left-out export cannot wait for the original when it is read, so the wait is here.
      const leavesOut = names.some((name) => !(name in run.exports))
      return leavesOut && original(id).ended
    })
  }
  if (isThenable(ended)) throw moduleError(id, 'is not async')
}

function execute(id: string): void {
  const slot = slotOf(id)
  const { replacement, current, shown, errors: batchErrors } = slot

  function finish(run: Run): void {
    slot.running = null
    slot.pending = null
    publish(id, run)
    slot.current = run
  }

  function fail(error: unknown): never {
    slot.running = null
    throw error
  }

  function useOriginal(): unknown {
    const start = (): unknown => {
      slot.running = original(id)
      return slot.running.ended
    }
    const end = (): Exports => {
      finish(slot.original!)
      return slot.shown
    }
    return chain(start, end, fail)
  }

  function useOverride(factory: Factory): unknown {
    const run = newRun()
    slot.running = run
    // Publishing can run the original, and what that throws is the override's failure too.
    const runAndFinish = (): unknown =>
      chain(
        () => callFactory(id, factory, run),
        () => finish(run),
      )
    return chain(runAndFinish, () => slot.shown, fallBack)
  }

  function fallBack(error: unknown): unknown {
    if (batchErrors) batchErrors.push(error)
    else report(error)
    slot.replacement = null
    // Undoing the batch brings the earlier run back, if there is one.
    // No inner function may hold `current`: the new run holds them, and so would hold every run before it.
    return batchErrors && slot.current ? fail(error) : useOriginal()
  }

  // The object that the original shares with its importers is about to change, and it must keep what it put there.
  if (COMMONJS && current && current.exports === shown && isPlain(shown))
    current.exports = copy(emptyLike(shown), shown)

  slot.started ||= ++startedCount
  slot.fresh = true
  slot.pending = null
  const result = replacement ? useOverride(replacement) : useOriginal()
  if (TLA && slot.running) slot.pending = result as PromiseLike<unknown>
}

/** Makes the next import of a module run it from the start. */
export function forget(id: string): void {
  const slot = slots[id]
  if (!slot) return
  slot.original = null
  slot.fresh = false
}

/**
 * The host calls this where the bundler would run an exposed module. The function that it returns gives the
 * module's exports (a promise of them while an asynchronous one runs), and runs the module when that is due.
 */
export function attach(id: string, runOriginal: RunOriginal): () => Exports {
  const slot = slotOf(id)
  slot.runOriginal = runOriginal
  forget(id)
  return () => {
    if (!slot.fresh) execute(id)
    // An importer in a cycle sees what the module has exported so far, as does one that waits for its first run.
    else if (slot.running && !(slot.pending && slot.current)) publish(id, slot.running)
    return slot.pending || slot.shown
  }
}

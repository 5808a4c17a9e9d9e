/** Runs an exposed module: its original or its override, with the fallbacks between them. */
import type { Exports } from './api.js'
import { chain, rethrow } from './chain.js'
import { report } from './events.js'
import { copy, define, emptyLike, follow, forward, isPlain } from './facade.js'
import { ASYNC, ESM, OPEN, has, host, refuse, table, type RunOriginal } from './host.js'
import { link, requireFrom } from './require.js'
import { slotOf, slots, type Run } from './slot.js'

let clock = 0

/** The original's run, which starts now if there is none. */
export const original = (id: string): Run => {
  const slot = slotOf(id)
  if (!slot.original) {
    const run: Run = (slot.original = { exports: {}, used: {} })
    table[id]![2]!.forEach((imported) => {
      // An array of one ID works as that ID when it is used as a key.
      link(id, run, imported as string)
      // A barrel that does not run again would not bring its exposed modules up to date.
      if (!Array.isArray(imported) && slotOf(imported).current) host.evaluate(imported)
    })
    if (!slot.replacement) slot.running = run
    run.ended = slot.runOriginal!(run)
  }
  return slot.original
}

/** Shows a run's exports to importers. */
export const publish = (id: string, run: Run): void => {
  const slot = slotOf(id)
  const value = run.exports
  const overridden = run !== slot.original
  // CommonJS code relies on sharing one mutable object with its importers, so they get the real one.
  const shares =
    COMMONJS && !overridden && !slot.current && !has(id, ESM) && isPlain(value) && !value.__esModule
  const shown = (slot.shown = shares && !Object.isFrozen(value) ? value : follow(slot, value))
  if (overridden && (!COMMONJS || (Object(shown) === shown && !Array.isArray(shown)))) {
    if (!COMMONJS || has(id, ESM)) define(shown, '__esModule', { value: true })
    // Without a full list of names, only running the original tells what the override left out.
    const names =
      COMMONJS && has(id, OPEN) && isPlain(value) && !slot.running
        ? Object.keys(original(id).exports)
        : table[id]![1]
    names.forEach(
      (name) =>
        name in shown ||
        define(
          shown,
          name,
          forward(name, () => original(id).exports),
        ),
    )
  }
  if (PUBLISHES) host.published!(id, run)
}

const execute = (id: string): void => {
  const slot = slotOf(id)
  const { replacement, current, shown, errors } = slot
  const run: Run = { exports: {}, used: {} }

  const finish = (ended: Run): Exports => {
    slot.running = slot.pending = null
    publish(id, ended)
    slot.current = ended
    return slot.shown
  }
  const fail = (error: unknown): never => {
    slot.running = null
    throw error
  }
  const useOriginal = (): unknown =>
    chain(
      () => (slot.running = original(id)).ended,
      () => finish(slot.original!),
      fail,
    )
  const useOverride = (): unknown => {
    slot.running = run
    const ended = replacement!.call(run.exports, run, run.exports, requireFrom(id, run))
    // A left-out export cannot wait for the original when it is read, so the wait is here.
    return TLA && has(id, ASYNC)
      ? Promise.resolve(ended).then(
          () => table[id]![1].some((name) => !(name in run.exports)) && original(id).ended,
        )
      : ended && (ended as PromiseLike<unknown>).then && refuse(id, 'async')
  }
  const fallBack = (error: unknown): unknown => {
    if (errors) errors.push(error)
    else report(error)
    slot.replacement = null
    return errors && current ? fail(error) : useOriginal()
  }

  // The shared object is about to change, and the original must keep what it put there.
  if (COMMONJS && current && current.exports === shown && isPlain(shown))
    current.exports = copy(emptyLike(shown), shown)
  slot.started = slot.started || ++clock
  slot.fresh = true
  slot.pending = null
  const result = replacement
    ? chain(
        () => chain(useOverride, () => void finish(run), rethrow),
        () => slot.shown,
        fallBack,
      )
    : useOriginal()
  if (TLA && slot.running) slot.pending = result as PromiseLike<unknown>
}

/** Makes the next import of a module run it from the start. */
export const forget = (id: string): void => {
  if (slots[id]) slots[id].original = slots[id].fresh = null
}

/**
 * The host calls this where the bundler would run an exposed module. The function that it returns gives the
 * module's exports (a promise of them while an asynchronous one runs), and runs the module when that is due.
 */
export const attach = (id: string, runOriginal: RunOriginal): (() => Exports) => {
  const slot = slotOf(id)
  slot.runOriginal = runOriginal
  forget(id)
  return () => {
    if (!slot.fresh) execute(id)
    // An importer in a cycle sees what the module has exported so far.
    else if (slot.running && !slot.pending) publish(id, slot.running)
    return slot.pending || slot.shown
  }
}

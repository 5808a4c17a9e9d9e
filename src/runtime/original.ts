import { host } from './host.js'
import { newRun, recordImport, slotOf, type Run } from './slot.js'
import { rowOf } from './table.js'

/** The run of an exposed module's original, which starts now if there is none. */
export function original(id: string): Run {
  const slot = slotOf(id)
  if (slot.original) return slot.original

  const { imports = [], lateImports = [] } = rowOf(id)
  const run = newRun()
  slot.original = run
  imports.concat(lateImports).forEach((imported) => recordImport(id, run, imported))
  // A barrel that does not run again would not bring its exposed modules up to date.
  imports.forEach((imported) => {
    if (slotOf(imported).current) host.evaluate(imported)
  })
  if (!slot.replacement) slot.running = run
  run.ended = slot.runOriginal!(run)
  return run
}

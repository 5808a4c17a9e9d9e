import { host } from './host.js'
import { newRun, recordImport, slotOf, type Run } from './slot.js'
import { rowOf } from './table.js'

/** For an import that may lead through a barrel, which gives the module its first run but does not run again. */
export function dependOn(importerId: string, run: Run, importedId: string): void {
  recordImport(importerId, run, importedId)
  if (slotOf(importedId).current) host.evaluate(importedId)
}

/** The run of an exposed module's original, which starts now if there is none. */
export function original(id: string): Run {
  const slot = slotOf(id)
  if (slot.original) return slot.original

  const { imports, lateImports } = rowOf(id)
  const run = newRun()
  slot.original = run
  if (lateImports) lateImports.forEach((imported) => recordImport(id, run, imported))
  if (imports) imports.forEach((imported) => dependOn(id, run, imported))
  if (!slot.replacement) slot.running = run
  run.ended = slot.runOriginal!(run)
  return run
}

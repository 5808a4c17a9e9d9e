/** The only batch that the core can apply by itself: one whose modules have yet to run. */
import { attempt } from '../chain.js'
import { moduleError } from '../override-error.js'
import type { Factories, Transact } from './contract.js'
import { host } from './host.js'
import { slotOf } from './slot.js'
import { isExposed } from './table.js'

export const hasRun = (id: string): boolean => !!(slotOf(id).started || (host.hasRun && host.hasRun(id)))

export function checkBatch(ids: string[], factories: Factories): void {
  ids.forEach((id) => {
    if (!isExposed(id)) throw moduleError(id, 'is not exposed')
    if (factories[id] && typeof factories[id] !== 'function') throw moduleError(id, 'is not a function')
  })
}

export const beforeFirstRun: Transact = (ids, factories = {}, lastStep = () => {}) => {
  const [late] = ids.filter(hasRun)
  if (late) {
    const name = (factories[late] && factories[late].file) || late
    const error = Error(
      `The override of ${name} came after its module had run. Put the script before the app's, or import the app after \`await loadOverrides()\`.`,
    )
    ;(error as { isLate?: boolean }).isLate = true
    throw error
  }

  const before = ids.map((id) => slotOf(id).replacement)
  ids.forEach((id) => {
    if (host.watch) host.watch(id)
    slotOf(id).replacement = factories[id] || null
  })
  return attempt(lastStep, (error) => {
    ids.forEach((id, index) => (slotOf(id).replacement = before[index]!))
    throw error
  })
}

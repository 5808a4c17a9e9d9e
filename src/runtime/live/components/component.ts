/** One component of an exposed module, through every version of it that originals and overrides make. */
import type { Exports } from '../../api.js'
import { report } from '../../core/events.js'
import { original } from '../../core/original.js'
import { overrideError } from '../../override-error.js'
import { slotOf, type Run } from '../../core/slot.js'

export interface Component {
  id: string
  /** Its export's name, or for one that is not exported, `#` and the name of its variable. */
  name: string
  /** The version that was made last. */
  newest?: Exports
  /** What the app holds. There is none for a value that turned out to be no component. */
  standIn?: Exports
}

// Only React's modules declare components.
export const versionIn = (run: Run, name: string): Exports =>
  (FRAMEWORK === 'react' && run.declared[name]) || run.exports[name]

export const hasVersion = (run: Run, name: string): boolean =>
  (FRAMEWORK === 'react' && name in run.declared) || name in run.exports

/** The run of the override in force, if that has a version of the component. */
export function overrideOf({ id, name }: Component): Run | undefined {
  const { current, replacement } = slotOf(id)
  if (replacement && current && hasVersion(current, name)) return current
}

/** That override's version, or with none the original. A fork's new component has no original. */
export const versionOf = (component: Component, run?: Run): Exports =>
  versionIn(run || original(component.id), component.name) || component.newest

export const currentOf = (component: Component): Exports => versionOf(component, overrideOf(component))

/** However many places an override fails in, it raises `error` once. */
export function reportFailure(id: string, run: Run, cause: Exports): void {
  if (run.hasFailed) return
  run.hasFailed = true
  report(overrideError(id, cause))
}

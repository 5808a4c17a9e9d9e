/** One component of an exposed module, through every version of it that originals and overrides make. */
import type { Exports } from '../../api.js'
import type { Run } from '../../core/slot.js'
import { overrideError } from '../../override-error.js'
import { core, slotOf } from '../core.js'

export interface Component {
  id: string
  /** Its export's name, or for one that is not exported, `#` and the name of its variable. */
  name: string
  /** The version that was made last. */
  newest?: Exports
  /** What the app holds. There is none for a value that must stay the app's own. */
  standIn?: Exports
  /** What its declaration showed, from hints.ts. */
  hint?: number
  /** Something has a part of one version, or its output, that no later version can reach. */
  isCopied?: boolean
}

/** What differs between frameworks. */
export interface Framework {
  /** Called with each new version, as `newest`. It gives the same stand-in for all, or none. */
  standInFor(component: Component): Exports
  /** The version that a value stands for, where a stand-in is made of the very object that a module exports. */
  bare(value: Exports): Exports
}

export let framework: Framework

export function setFramework(given: Framework): void {
  framework = given
}

export const valueIn = ({ declared = {}, exports }: Run, name: string): Exports =>
  name in declared ? declared[name] : exports[name]

/** A wrapper that passes a component on from its original has no version of its own. */
export const hasVersion = (
  { declared = {}, exports, ownNames }: Run,
  { name, standIn }: Component,
): boolean =>
  name in declared ||
  (name in exports && (!ownNames || ownNames.includes(name) || !standIn || exports[name] !== standIn))

/** The run of the override in force, if that has a version of the component. */
export function overrideOf(component: Component): Run | undefined {
  const { current, replacement } = slotOf(component.id)
  if (replacement && current && hasVersion(current, component)) return current
}

/** That override's version, or with none the original. A fork's new component has no original. */
export const versionOf = (component: Component, run?: Run): Exports =>
  framework.bare(valueIn(run || core.original(component.id), component.name)) || component.newest

export const currentOf = (component: Component): Exports => versionOf(component, overrideOf(component))

export function fileOf(id: string): string | undefined {
  const { replacement } = slotOf(id)
  return replacement ? replacement.file : undefined
}

export const reportError = (id: string, cause: unknown): void =>
  core.runtime.report(overrideError(id, cause, fileOf(id)))

/** However many places an override fails in, it raises `error` once. */
export function reportFailure(id: string, run: Run, cause: Exports): void {
  if (run.hasFailed) return
  run.hasFailed = true
  reportError(id, cause)
}

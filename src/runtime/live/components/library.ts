import type { Exports } from '../../api.js'
import { core } from '../core.js'

let libraryId: string
let exports: Exports
let hasWarned: boolean

export function setLibrary(id: string): void {
  libraryId = id
}

/** The app's own React or Vue. It is read late, as the runtime starts before it. */
export const library = <Library>(): Library => (exports ||= core.host.evaluate(libraryId))

export function warnOfUnknown(what: string): void {
  if (hasWarned) return
  hasWarned = true
  console.warn(
    `unplugin-overrides does not know ${what}, so such components neither update in place nor give way to their originals. Overrides that load before the app still apply.`,
  )
}

import type { Exports } from '../../api.js'
import { host } from '../../core/host.js'
import { libraryId } from '../../core/table.js'

let exports: Exports

/** The app's own React or Vue. It is read late, as the runtime starts before it. */
export const library = <Library>(): Library => (exports ||= host.evaluate(libraryId()))

/**
 * What the scripts on one runtime know of each other. Scripts from every version of the compiler share it,
 * so fields may be added here but never changed.
 */
import type { Runtime } from '../../runtime/api.js'
import { SCRIPTS, type RemoveStyles } from '../../runtime/embedding.js'
import type { Instance } from './script-data.js'

export interface Applied {
  /** The version of each override of this script that is still in force, by ID. */
  versions: Map<string, string>
  helpers: Map<string, Instance>
  removeStyles?: RemoveStyles
}

export interface PageState {
  /** By script name. */
  scripts: Map<string, Applied>
  /** The end of the last script, while one has not ended. */
  busy?: Promise<unknown>
  /** The script whose batch the next `change` event reports. */
  committing?: Applied
}

export function stateOf(runtime: Runtime & { [SCRIPTS]?: PageState }): PageState {
  if (runtime[SCRIPTS]) return runtime[SCRIPTS]
  const state: PageState = (runtime[SCRIPTS] = { scripts: new Map() })
  runtime.on('change', ({ type, ids }) => {
    const { committing } = state
    state.committing = undefined
    if (type !== 'override' && type !== 'restore') return
    state.scripts.forEach((script) => {
      if (script === committing) return
      const { versions } = script
      const lost = (ids || [...versions.keys()]).filter((id) => versions.delete(id))
      if (type === 'restore' && !versions.size && (!ids || lost.length)) {
        script.removeStyles?.()
        script.helpers.clear()
      }
    })
  })
  return state
}

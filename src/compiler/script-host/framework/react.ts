/** The parts of the React layer that only an override needs. */
import { awaitHydration } from '../../../runtime/live/react/await-hydration.js'
import { createStateKeeper } from '../../../runtime/live/react/keep-state.js'
import type { Host } from '../script-data.js'

/** How long a late script may wait for a page to hydrate, when `loadOverrides` gives it up after three seconds. */
const LOADER_PATIENCE_MS = 1500

export function prepareReact({ runtime, isEarly, load }: Host): unknown {
  const keepState = (): unknown => runtime.keepState?.((getReact) => createStateKeeper(getReact, runtime))
  const hydrated = !isEarly && awaitHydration(load ? LOADER_PATIENCE_MS : undefined)
  return hydrated ? hydrated.then(keepState) : keepState()
}

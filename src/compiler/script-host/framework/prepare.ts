/** The parts of a framework's layer that only an override needs. */
import type { Exports } from '../../../runtime/api.js'
import { awaitHydration } from '../../../runtime/live/react/await-hydration.js'
import { guard } from '../../../runtime/live/react/guard.js'
import { createStateKeeper } from '../../../runtime/live/react/keep-state.js'
import { createGuard, createKeeper } from '../../../runtime/live/vue/create-keeper.js'
import type { Host } from '../script-data.js'

/** How long a late script may wait for a page to hydrate, when `loadOverrides` gives it up after three seconds. */
const LOADER_PATIENCE_MS = 1500

function prepareReact(
  { runtime, isEarly, load }: Host,
  create: (getReact: () => Exports) => Exports,
): unknown {
  const keepState = (): unknown => runtime.keepState?.(create)
  const hydrated = !isEarly && runtime.live !== false && awaitHydration(load ? LOADER_PATIENCE_MS : undefined)
  return hydrated ? hydrated.then(keepState) : keepState()
}

export const keepReact = (host: Host): unknown =>
  prepareReact(host, (getReact) => createStateKeeper(getReact, host.runtime))

export const keepVue = ({ runtime }: Host): unknown =>
  runtime.keepState?.((getVue) => createKeeper(getVue, runtime))

/** On a page that has only the core, the script's own copy of the layer goes in first. */
function addLayer({ data, runtime }: Host): void {
  if (runtime.live === false) data.layer!()(runtime.core!, data.components!.library)
}

export function guardReact(host: Host): unknown {
  addLayer(host)
  return prepareReact(host, () => guard)
}

export function guardVue(host: Host): unknown {
  addLayer(host)
  return host.runtime.keepState?.(createGuard)
}

/** The layer gives stand-ins to these modules alone. Call it once the script is sure to apply. */
export function addComponents({ data, runtime }: Host): void {
  if (runtime.live === false) runtime.addRows!(data.components!.rows)
}

/** React and Vue keep the server's attributes as they hydrate, so an override that the server lacked may never show. */
import type { Exports } from '../../runtime/api.js'
import { fiberOf } from '../../runtime/live/react/internals.js'
import { isOnServer } from './on-server.js'
import { afterLoad } from './queue.js'
import type { Host } from './script-data.js'

/** Milliseconds after the page has loaded. Some apps fetch more before they hydrate. */
const LAST_LOOK = 3000

/** Unless it hydrates, an app starts with an empty container. */
const isInApp = (element: Exports): boolean => !!(fiberOf(element) || element.parentNode?.__vue_app__)

/** Call it as the script applies. It warns if an app then takes over elements that are on the page already. */
export function warnOfHydration(host: Host): void {
  const { name, needs, overrides, watchRun: hasFramework } = host.data
  const suspects = needs.filter(([id]) => overrides[id] && !overrides[id].hasComponents)
  if (isOnServer(host) || !globalThis.document?.body?.querySelectorAll) return
  const waiting = [...document.body.querySelectorAll('*')].filter((element) => !isInApp(element))

  function look(): boolean {
    const loaded = new Set(
      host.runtime.list().flatMap(({ id, loaded: is, overridden }) => (is && overridden ? id : [])),
    )
    const paths = suspects.flatMap(([id, path]) => (loaded.has(id) ? `"${path}"` : [])).join(', ')
    if (!paths || !waiting.some(isInApp)) return false
    const remedy = hasFramework
      ? 'Override the components that show it'
      : "Give the plugin's `framework` option"
    console.warn(
      `The overrides "${name}" applied before the page hydrated, but the server rendered it without them. What ${paths} changes there, such as a class, may not show. ` +
        `${remedy}, or run the script on the server too and give its <script> the attribute \`data-rendered\`.`,
    )
    return true
  }
  afterLoad(() => look() || setTimeout(look, LAST_LOOK))
}

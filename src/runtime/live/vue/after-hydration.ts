/** A Suspense boundary that mounts anew shows its fallback in place of the server's HTML. */
import type { Exports } from '../../api.js'
import { isHydrating } from './internals.js'

const POLL_MS = 20
const PATIENCE_MS = 10_000

export function afterHydration(instance: Exports, callback: () => void, waitedMs = 0): void {
  if (waitedMs >= PATIENCE_MS || !isHydrating(instance.subTree)) callback()
  else setTimeout(afterHydration, POLL_MS, instance, callback, waitedMs + POLL_MS)
}

/** The core that this copy of a layer lies on. A layer's text is evaluated once for each runtime. */
import type { Core, Internals } from '../core/contract.js'

export let core: Core
export let slotOf: Core['slotOf']
export let rowOf: Core['rowOf']

export function layOn(given: Core): void {
  core = given
  ;({ slotOf, rowOf } = given)
}

/** Says that the page will not show all of a swap until it loads again. A preview hears of it, and reloads. */
export function sayStale(reason: string, file: string): void {
  const { onStale } = core.runtime as Partial<Internals>
  if (onStale) onStale(reason, file)
  else console.warn(`${file}: ${reason} Reload the page with the script in place.`)
}

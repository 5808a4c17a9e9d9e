/** Functions that run in the page. Each is sent there as its text, so it may use nothing outside itself. */
import type { Runtime } from '../runtime/api.js'

export interface Watch {
  runtimes: Runtime[]
  /** The short timers that the app has set and that have not fired. A timer that another timer set is a loop. */
  timers: Set<unknown>
  /** How often a script has changed each element's `style`. */
  restyled: WeakMap<Node, number>
}

/** An error that the runtime raised. */
export interface Report {
  message: string
  /** One override threw it, and the script as a whole was not refused. */
  isOfModule: boolean
}

export type Watched = typeof globalThis & { __verify__: Watch; __verifyReport__(report: Report): void }

/** Runs before the app. With one seed, two loads of a page draw the same random numbers. */
export function watchPage({ namespace, seed }: { namespace: string; seed: number }): void {
  const page = globalThis as Watched
  const watch: Watch = (page.__verify__ = { runtimes: [], timers: new Set(), restyled: new WeakMap() })

  new MutationObserver((records) => {
    for (const target of new Set(records.map((record) => record.target)))
      watch.restyled.set(target, (watch.restyled.get(target) ?? 0) + 1)
  }).observe(document, { subtree: true, attributeFilter: ['style'] })

  let state = seed
  Math.random = () => (state = (state * 48271) % 2147483647) / 2147483647

  const { setTimeout: set, clearTimeout: clear } = window
  let isInTimer = false
  window.setTimeout = ((handler: TimerHandler, delay = 0, ...rest: unknown[]) => {
    if (typeof handler !== 'function') return set(handler, delay, ...rest)
    const timer = set(() => {
      watch.timers.delete(timer)
      isInTimer = true
      try {
        handler(...rest)
      } finally {
        isInTimer = false
      }
    }, delay)
    if (!isInTimer && delay <= 1000) watch.timers.add(timer)
    return timer
  }) as typeof setTimeout
  window.clearTimeout = (timer) => {
    watch.timers.delete(timer)
    clear(timer as number)
  }

  ;(page.__overrides__ ??= []).push([
    namespace,
    (runtime) => {
      watch.runtimes.push(runtime)
      runtime.on('error', (error) => {
        const { message = error, id } = Object(error)
        page.__verifyReport__({ message: String(message), isOfModule: id !== undefined })
      })
    },
  ])
}

export interface Patience {
  /** For how many frames the page must stay as it is. A busy machine draws them more slowly, and so waits longer. */
  frames: number
  /** The milliseconds after which a page that goes on changing is taken as it is. */
  longest: number
  /** A page with fewer elements, or with no text, is still to be filled. */
  elements: number
}

export async function settlePage({ frames, longest, elements }: Patience): Promise<void> {
  const { timers } = (globalThis as Watched).__verify__
  const end = performance.now() + longest
  let quiet = 0
  const observer = new MutationObserver(() => (quiet = 0))
  observer.observe(document, { subtree: true, childList: true, attributes: true, characterData: true })
  const isFilled = (): boolean =>
    document.querySelectorAll('*').length >= elements && !!document.body?.innerText.trim()
  const isBusy = (): boolean =>
    quiet < frames || timers.size > 0 || document.fonts.status === 'loading' || !isFilled()
  for (let drawn = 0; isBusy() && (drawn < 4 * frames || performance.now() < end); drawn++, quiet++)
    await new Promise(requestAnimationFrame)
  observer.disconnect()

  for (const animation of document.getAnimations()) {
    if (animation.effect?.getComputedTiming().endTime === Infinity) animation.cancel()
    else animation.finish()
  }
}

export interface Selector {
  /** Its classes are in braces where a CSS module renames them: `.{title} a`. */
  query: string
  /** The ID of the app's CSS module that it adds to. */
  module?: string
}

export interface Inspection {
  /** Those of the runtimes on the page. */
  releases: string[]
  /** The IDs of the overrides whose modules have run. */
  loaded: string[]
  /** For each selector that was asked about, whether it matches. */
  matches: boolean[]
}

export function inspectPage(selectors: Selector[]): Inspection {
  const { runtimes } = (globalThis as Watched).__verify__
  const roots: (Document | ShadowRoot)[] = [document]
  for (const root of roots)
    for (const { shadowRoot } of root.querySelectorAll('*')) if (shadowRoot) roots.push(shadowRoot)

  function classOf(name: string, module: string | undefined): string {
    const own = `[class*="_${name}_"]`
    try {
      const exports = module === undefined ? undefined : runtimes[0]!.require(module)
      const classes: unknown = exports?.[name] ?? exports?.default?.[name]
      return typeof classes === 'string' ? `.${CSS.escape(classes.split(' ')[0]!)}` : own
    } catch {
      // The module's chunk is not on this page.
      return own
    }
  }

  function matches({ query, module }: Selector): boolean {
    const selector = query.replace(/\.\{(.*?)\}/g, (_, name) => classOf(name, module))
    return CSS.supports(`selector(${selector})`) && roots.some((root) => root.querySelector(selector))
  }

  return {
    releases: runtimes.map(({ release }) => release),
    loaded: runtimes.flatMap((runtime) => runtime.list().flatMap(({ id, loaded }) => (loaded ? id : []))),
    matches: selectors.map(matches),
  }
}

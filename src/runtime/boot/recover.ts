/** `loadOverrides` with `recover`: gives the visitor the stock app where a script has left them none. */
import type { Runtime } from '../api.js'
import { isPreviewed } from './report-health.js'

/** An app that is only between two screens shows something again within this many milliseconds. */
const PATIENCE = 1000
/** An error and the emptying that it causes lie no further apart than this. */
const AT_ONCE = 100

/** What is kept across the reload. */
export interface Failure {
  text: string
  stack: string
  revision?: number
}

/** One call of `loadOverrides` with `recover`. */
export interface Recovery {
  runtime: Runtime
  selector: string
  scriptUrl: string
}

const keyOf = ({ scriptUrl }: Recovery): string => `unplugin-overrides.off ${scriptUrl}`

/** A URL may be new on every load, so the load that follows a failure goes without whatever script it names. */
const nextLoadKeyOf = ({ runtime, selector }: Recovery): string =>
  `unplugin-overrides.next ${runtime.namespace} ${selector}`

/** The failure for which this tab has switched a script off, if it has. */
export function takeFailure(recovery: Recovery): Failure | undefined {
  try {
    const text = sessionStorage.getItem(nextLoadKeyOf(recovery)) ?? sessionStorage.getItem(keyOf(recovery))
    sessionStorage.removeItem(nextLoadKeyOf(recovery))
    return JSON.parse(text!) ?? undefined
  } catch {
    return undefined
  }
}

/** Tells whether it could. Without storage, the next load would fail in the same way, and the next. */
function storeFailure(failure: Failure, keys: string[]): boolean {
  try {
    for (const key of keys) sessionStorage.setItem(key, JSON.stringify(failure))
    return true
  } catch {
    return false
  }
}

export const errorFor = (scriptUrl: string, { text, stack }: Failure): Error =>
  Object.assign(
    Error(`The overrides at ${scriptUrl} left the page empty, so this tab goes without them: ${text}`),
    {
      cause: Object.assign(Error(text), { stack }),
    },
  )

const SHOWS_BY_ITSELF =
  /^(?:img|svg|canvas|video|audio|iframe|object|embed|input|select|textarea|button|progress)$/

function showsSomething(node: Node): boolean {
  if (node.nodeType === Node.TEXT_NODE) return !!node.nodeValue!.trim()
  const { localName, shadowRoot } = node as Element
  if (/^(?:script|style|template|noscript)$/.test(localName)) return false
  return (
    SHOWS_BY_ITSELF.test(localName) ||
    [...node.childNodes, ...(shadowRoot?.childNodes ?? [])].some(showsSomething)
  )
}

/** For what was typed into the server's HTML before this script ran. */
const hasEditedField = (): boolean =>
  [
    ...document.querySelectorAll<HTMLInputElement>(
      'input:not([type=checkbox],[type=radio],[type=range],[type=color]),textarea',
    ),
  ].some(({ value, defaultValue }) => value !== defaultValue)

/** How an app's own code fails on a value that it did not expect. A request that fails is a `TypeError` too. */
const isFromBadValue = (error: unknown): boolean =>
  /^TypeError(?!.*(?:fetch|network|load failed))|React error #/i.test(String(error))

let stopLast: (() => void) | undefined

/** Call it once the script has applied, and before the app starts. */
export function watchForEmptyPage(recovery: Recovery, hasCors: boolean, revision?: number): void {
  const { runtime, selector, scriptUrl } = recovery
  const isEmpty = (): boolean => {
    const element = document.querySelector(selector)
    if (!element)
      console.warn(
        `\`recover\` is "${selector}", and the page has no such element. Name the one that the app renders into.`,
      )
    return !!element && !showsSomething(element)
  }
  const hidesItsErrors = !hasCors && new URL(scriptUrl).origin !== location.origin
  let hasTyped = hasEditedField()
  let emptiedAt = -Infinity
  let hadContent = false

  function giveUp(error: unknown): void {
    stop()
    const { stack, cause } = Object(error)
    const failure = { text: String(error).slice(0, 300), stack: `${Object(cause).stack}\n${stack}`, revision }
    const isStored = storeFailure(
      failure,
      hasTyped ? [keyOf(recovery)] : [keyOf(recovery), nextLoadKeyOf(recovery)],
    )
    // The page that follows reports it, as a report from this one might be cut short.
    if (isStored && !hasTyped) location.reload()
    else
      runtime.report(
        Object.assign(Error(`The overrides at ${scriptUrl} left the page empty: ${error}`), {
          cause: error,
        }),
      )
  }

  function onError(error: unknown, isFromScript = false): void {
    const thrownAt = performance.now()
    const { stack, cause } = Object(error)
    const isInStack = isFromScript || `${stack} ${Object(cause).stack}`.includes(scriptUrl)
    setTimeout(() => {
      const hasRun = runtime.list().some(({ loaded, overridden }) => loaded && overridden)
      const isCause =
        isInStack || Math.abs(emptiedAt - thrownAt) < AT_ONCE || (emptiedAt < 0 && isFromBadValue(error))
      if (!signal.aborted && !isPreviewed() && hasRun && isCause && isEmpty()) giveUp(error)
    }, PATIENCE)
  }

  const watcher = new MutationObserver(() => {
    const element = document.querySelector(selector)
    const hasContent = !!element && showsSomething(element)
    if (hadContent && !hasContent) emptiedAt = performance.now()
    hadContent = hasContent
  })
  const listening = new AbortController()
  const { signal } = listening
  const unsubscribe = runtime.on(
    'error',
    Object.assign((error: unknown) => onError(error), { passive: true }),
  )
  function stop(): void {
    listening.abort()
    watcher.disconnect()
    unsubscribe()
  }

  stopLast?.()
  stopLast = stop
  watcher.observe(document, { childList: true, subtree: true })
  addEventListener('input', () => (hasTyped = true), { signal, capture: true })
  addEventListener('unhandledrejection', ({ reason }) => onError(reason), { signal })
  addEventListener(
    'error',
    ({ error, message, filename }) =>
      onError(error ?? message, filename === scriptUrl || (hidesItsErrors && !filename && !error)),
    { signal },
  )
}

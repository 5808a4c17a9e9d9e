/** `loadOverrides` with `report`: tells the workbench that served a script how it did on this page. */
import type { Result, Runtime } from '../api.js'
import type { ScriptLoad } from '../script-load.js'

/** The workbench's limits. */
const MOST_ERRORS = 5
const MOST_FRAMES = 5
const MESSAGE_LENGTH = 300

/** The editor's preview leaves this on the page. What a draft throws says nothing of what is published. */
export const isPreviewed = (): boolean => Symbol.for('unplugin-overrides.preview') in globalThis

interface ErrorReport {
  message: string
  /** Lines and columns in the script, innermost first. */
  frames: [line: number, column: number][]
}

function framesOf(error: unknown, scriptUrl: string, { linesBefore = 0 }: ScriptLoad): ErrorReport['frames'] {
  const { stack, cause } = Object(error)
  const [, ...places] = `${Object(cause).stack}\n${stack}`.split(`${scriptUrl}:`)
  return places
    .map((place): [number, number] => {
      const [line = '', column = ''] = place.split(':')
      return [parseInt(line) - linesBefore, parseInt(column)]
    })
    .filter(([line, column]) => line > 0 && column > 0)
    .slice(0, MOST_FRAMES)
}

function textOf(error: unknown): string {
  try {
    return String(error)
  } catch {
    return 'Something was thrown that has no text.'
  }
}

/** An error's text can quote the page's address, or the visitor. */
function messageOf(error: unknown, { visitor }: ScriptLoad): string {
  const text = textOf(error).replace(/\b[a-z]{2,10}:\/\/\S+/gi, '<url>')
  // A key such as "7" is also a part of many messages that have nothing to do with it.
  const anonymous = visitor && visitor.length > 3 ? text.split(visitor).join('<visitor>') : text
  return anonymous.slice(0, MESSAGE_LENGTH)
}

/** Gives a function that sends a report, unless this page load is outside the sample. */
async function openReports(
  endpoint: string,
): Promise<((report: object, isLoad: boolean) => void) | undefined> {
  const anonymous: RequestInit = { credentials: 'omit', referrerPolicy: 'no-referrer' }
  const response = await fetch(endpoint, anonymous)
  if (!response.ok) throw Error(`It answered ${response.status}.`)
  const { rate } = await response.json()
  if (!(Math.random() < rate)) return undefined
  return (report, isLoad) => {
    const body = JSON.stringify({ ...report, rate: isLoad ? rate : undefined })
    // `sendBeacon` would send cookies.
    fetch(endpoint, { ...anonymous, method: 'POST', keepalive: true, body }).catch(() => {})
  }
}

/** Where a workbench takes reports on that script. Any other script has no such place. */
export function reportsUrlFor(scriptUrl: string): string | undefined {
  const [, base] = /^([^?#]*\/scripts\/[\w-]+\/[\w-]+)(?:\/[\w-]+)?\.js(?:[?#]|$)/.exec(scriptUrl) || []
  return base && `${base}/reports`
}

let stopLast: (() => void) | undefined

/** Call it before the script runs. It never throws, and nothing waits for it. */
export function reportHealth(
  runtime: Runtime,
  scriptUrl: string,
  load: ScriptLoad,
  outcome: Promise<Result | { ok: true }>,
): void {
  const endpoint = reportsUrlFor(scriptUrl)
  if (!endpoint)
    return console.warn(`\`report\` needs a script that a workbench serves, and ${scriptUrl} is not one.`)

  const seen = new Set<string>()
  let failed = false

  /** Nothing for an error that has been told already. */
  function describe(error: unknown): ErrorReport | undefined {
    const message = messageOf(error, load)
    if (seen.has(message) || seen.size >= MOST_ERRORS) return undefined
    seen.add(message)
    return { message, frames: framesOf(error, scriptUrl, load) }
  }

  const opened = outcome
    .then(async (result) => {
      if (isPreviewed()) return undefined
      const send = await openReports(endpoint)
      failed = !result.ok
      const error = result.ok ? undefined : describe(result.error)
      send?.({ revision: load.revision, failed, keyed: !!load.visitor, error }, true)
      return send
    })
    .catch((cause) =>
      console.warn(`No report reached ${endpoint}. A CSP must allow it in connect-src.`, cause),
    )

  let lastTold: unknown
  function tell(error: unknown): void {
    // With `framework`, the runtime raises an uncaught error again, as the cause of one that names the module.
    const isRepeat = lastTold !== undefined && Object(error).cause === lastTold
    lastTold = error
    if (isRepeat || isPreviewed()) return
    void opened.then((send) => {
      const described = send && describe(error)
      if (!described) return
      send({ revision: load.revision, failed: !failed, error: described }, false)
      failed = true
    })
  }

  // The page's own errors are none of the workbench's business.
  const tellIfOurs = (error: unknown) => framesOf(error, scriptUrl, load).length > 0 && tell(error)
  const listening = new AbortController()
  const { signal } = listening
  addEventListener('error', (event) => tellIfOurs(event.error), { signal })
  addEventListener('unhandledrejection', (event) => tellIfOurs(event.reason), { signal })
  const unsubscribe = runtime.on('error', Object.assign(tell, { passive: true }))

  // A workbench's script replaces the one before it.
  stopLast?.()
  stopLast = () => {
    listening.abort()
    unsubscribe()
  }
}

/** Runs in the previewed page. scripts/build-page-agent.js turns it into the text of one expression. */
import type { Queue, QueueEntry, Runtime } from 'unplugin-overrides/runtime'
import type { Agent, PageError } from './agent-api.js'
import { isBlank } from './blank-page.js'
import { pick } from './picker.js'

/** The name that the workbench compiles every script with, so that a draft replaces what is published. */
const SCRIPT_NAME = 'overrides'
const KEY = Symbol.for('unplugin-overrides.preview')

function describe(error: unknown, caught: boolean): PageError {
  try {
    // What the runtime raises for a component has the override's own error as its cause.
    const { stack = '', cause } = Object(error) as Error
    return { message: String(error), stack: `${(cause as Error | undefined)?.stack ?? ''} ${stack}`, caught }
  } catch {
    return { message: 'Something was thrown that cannot be shown.', stack: '', caught }
  }
}

/** Hears of the errors that the app logs, as React does for a boundary and Vue for a render. A draft's own logging is no fault. */
function onLoggedError(listener: (error: Error) => void): void {
  const log = console.error
  console.error = (...values: unknown[]) => {
    const [, caller = ''] = new Error().stack?.match(/.*:\d+:\d+/g) ?? []
    if (!/draft-[\w-]+\.js/.test(caller))
      for (const value of values) if (value instanceof Error) listener(value)
    log.apply(console, values)
  }
}

function createAgent(queue: Queue): Agent {
  const previewed = new Map<string, QueueEntry | undefined>()
  const followed = new WeakSet<Runtime>()
  let errors: PageError[] = []
  const stale = new Set<string>()
  let serial = 1
  let startup: string | undefined
  let runtimeCount = 0
  let blank = false
  let hasThrown = false
  /** What the runtime has dealt with. */
  const raised = new WeakSet<object>()
  let picking: AbortController | undefined
  let settle: ((error: PageError | null) => void) | undefined
  let admit: ((entry: QueueEntry) => void) | undefined

  function record(error: PageError): void {
    errors = [...errors.slice(-19), error]
    hasThrown = true
    serial++
  }
  addEventListener('error', (event) => event.error && record(describe(event.error, false)))
  addEventListener('unhandledrejection', (event) => record(describe(event.reason, false)))
  // The runtime may raise it a moment later.
  onLoggedError((error) =>
    setTimeout(() => raised.has(error) || record({ ...describe(error, false), logged: true })),
  )

  // The page still loads its published script, which would replace the draft.
  const guard =
    (next: Queue['push']): Queue['push'] =>
    (...entries) => {
      for (const entry of entries) {
        if (!previewed.has(entry[0]) || (entry[1] as { script?: string }).script !== SCRIPT_NAME) continue
        if (admit) admit(entry)
        else entry[1] = () => {}
      }
      return next.apply(queue, entries)
    }
  // Each runtime wraps `push` as it starts, and the guard has to come before them all.
  let push = guard(queue.push)
  Object.defineProperty(queue, 'push', {
    configurable: true,
    get: () => push,
    set(next) {
      push = guard(next)
    },
  })

  function follow(runtime: Runtime): void {
    if (followed.has(runtime)) return
    followed.add(runtime)
    Object.assign(runtime, { onStale: (_: string, file: string) => stale.add(file) && serial++ })
    runtime.on('change', () => settle?.(null))
    runtime.on('error', (error) => {
      raised.add(Object(error)).add(Object(Object(error).cause))
      ;(settle ?? record)(describe(error, true))
    })
  }

  const apply: Agent['apply'] = (namespace, script) =>
    new Promise((resolve) => {
      const earlier = queue.indexOf(previewed.get(namespace)!)
      if (earlier >= 0) queue.splice(earlier, 1)
      previewed.set(namespace, undefined)
      admit = (entry) => {
        const [, run] = entry
        admit = undefined
        previewed.set(namespace, entry)
        // Without its name, it cannot be taken out of the queue by a published script that comes before the bundle.
        entry[1] = (runtime) => {
          follow(runtime)
          settle = (error) => {
            settle = undefined
            resolve(error)
          }
          run(runtime)
        }
      }
      try {
        script()
      } catch (error) {
        resolve(describe(error, true))
      }
      admit = undefined
    })

  return {
    apply,
    start(namespace, script, name, addLayer) {
      addLayer()
      startup = name
      void apply(namespace, script).then((error) => {
        if (!error) return
        startup = undefined
        record(error)
      })
    },
    async pick(namespace, names) {
      picking?.abort()
      const runtime = queue.runtimes?.find((other) => other.namespace === namespace)
      return runtime && names ? pick(runtime, names, (picking = new AbortController())) : null
    },
    async watch(known) {
      // Nothing announces a runtime whose namespace is not known beforehand.
      for (;;) {
        const count = queue.runtimes?.length ?? 0
        const isBlankNow = isBlank(hasThrown)
        if (count !== runtimeCount || isBlankNow !== blank) serial++
        runtimeCount = count
        blank = isBlankNow
        // Chrome holds back a page's `load` event for as long as a user script's promise is pending.
        if (serial !== known || document.readyState !== 'complete') break
        await new Promise((resolve) => setTimeout(resolve, 100))
      }
      const runtimes = (queue.runtimes ?? []).map(({ namespace, release, live }) => ({
        namespace,
        release,
        lacksLayer: live === false,
      }))
      return { serial, runtimes, startup, blank, stale: [...stale], errors: errors.splice(0) }
    },
  }
}

export default (): Agent =>
  ((globalThis as { [KEY]?: Agent })[KEY] ??= createAgent((globalThis.__overrides__ ||= [])))

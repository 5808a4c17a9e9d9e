import type { Runtime } from '../runtime/api.js'

export interface DevState {
  /** Tells one script from the next. It is empty until the folder has compiled. */
  version: string
  /** A page of `--site` loads again when this changes. */
  release?: string
  /** The last build's errors. */
  errors: string[]
}

/**
 * Runs in the page, from this function's text, so it may use nothing else of this file.
 *
 * @param loaded The version of the script that came with it, if one did.
 */
export function devClient(base: string, namespace: string, loaded: string): void {
  const page = globalThis as typeof globalThis & Record<symbol, (() => void) | undefined>
  const key = Symbol.for(`unplugin-overrides.dev ${namespace}`)
  page[key]?.()

  const nonce = (document.currentScript as HTMLElement | null)?.nonce ?? ''
  const events = new EventSource(`${base}events`)
  const stops = [() => events.close()]
  page[key] = () => stops.forEach((stop) => stop())
  const tell = (body: string): unknown =>
    fetch(`${base}report`, { method: 'POST', body: body.slice(0, 4000) }).catch(() => {})

  const listen = (runtime: Runtime): unknown =>
    stops.push(
      runtime.on('error', (error) => {
        console.error(error)
        tell(String(error))
      }),
    )
  ;(page.__overrides__ ||= []).push([namespace, listen])

  let first: DevState | undefined
  events.onmessage = ({ data }) => {
    const state = JSON.parse(data) as DevState
    const { version, errors } = state
    first ??= state
    if (state.release !== first.release) return location.reload()
    for (const error of errors) console.error(error)
    if (!version || version === loaded) return
    loaded = version
    const src = `${base}update.js?${Date.now()}`
    try {
      const script = Object.assign(document.createElement('script'), { async: false, nonce, src })
      script.onload = () => {
        script.remove()
        if (!page.__overrides__?.runtimes?.some((runtime) => runtime.namespace === namespace))
          tell(`No app with the namespace "${namespace}" has started, so nothing has changed yet.`)
      }
      script.onerror = () => tell("The update did not load. Does the page's CSP allow this server?")
      document.head.append(script)
    } catch {
      // Trusted Types guard `src`, but not `import()`.
      import(src).catch((error) => tell(String(error)))
    }
  }
}

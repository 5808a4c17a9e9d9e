import type { Failure } from '../api.js'
import { nonceOfApp, overrides } from './app-runtime.js'
import { keepFromCopies } from './own-copy.js'
import { matchPreload, withRelease } from './preload-link.js'
import { errorFor, takeFailure, watchForEmptyPage } from './recover.js'
import { reportHealth, reportsUrlFor } from './report-health.js'
import type { LoadedScript, ScriptLoad } from '../script-load.js'

export interface LoadOptions {
  /** Milliseconds to wait for the script and for any chunk that it needs. Default: 3000. */
  timeout?: number
  /** A Subresource Integrity hash. A script on another origin must then be served with CORS. */
  integrity?: string
  /** The page's CSP nonce. Default: the app's `__webpack_nonce__`. */
  nonce?: string
  /** Tell the workbench that served the script whether it applied, and of errors in its overrides. */
  report?: boolean
  /** Your own stable key for this visitor, which decides their side of a staged rollout. It is never sent. */
  visitor?: string
  /**
   * A selector for the element that the app renders into. If an error leaves it empty while the script is in force,
   * the page loads once more without the script, and raises `error`.
   */
  recover?: string
}

export type LoadResult = { ok: true } | Failure

interface Policy {
  createScriptURL(url: string): unknown
}

let policy: Policy | null | undefined

/** Under Trusted Types, a script's `src` takes no plain string. */
export function trusted(url: string | object): unknown {
  if (typeof url !== 'string' && !(url instanceof URL)) return url
  if (policy === undefined) {
    const { trustedTypes } = globalThis as {
      trustedTypes?: { createPolicy(name: string, rules: Policy): Policy }
    }
    try {
      policy = trustedTypes
        ? trustedTypes.createPolicy('unplugin-overrides', { createScriptURL: String })
        : null
    } catch {
      // The page does not allow this policy, but it may have a default one.
      policy = null
    }
  }
  return policy ? policy.createScriptURL(String(url)) : url
}

/**
 * Loads an override script, and resolves when it has applied, so that the app can start with no flash of the
 * original. It never rejects: a script that is slow, missing or broken raises `error` and changes nothing.
 * Another copy of this app on the page does not get the script. If the page preloads it, that request is used.
 *
 * @param url A string, a `URL` or a `TrustedScriptURL`.
 */
export function loadOverrides(url: string | object, options: LoadOptions = {}): Promise<LoadResult> {
  const { timeout = 3000, integrity, nonce = nonceOfApp(), report, visitor, recover } = options
  // An ID that is a number must not quietly keep its visitor out of every rollout.
  const load: ScriptLoad = { results: [], visitor: String(visitor ?? '') || undefined }
  let scriptUrl: string | undefined
  const outcome = new Promise<LoadResult>((resolve) => {
    const cleanups: (() => void)[] = []
    let ended = false
    const end = (result: LoadResult): void => {
      if (ended) return
      ended = true
      load.expired = !result.ok
      cleanups.forEach((cleanup) => cleanup())
      resolve(result)
    }
    const fail = (what: string, cause?: unknown): void => {
      if (ended) return
      const error = Object.assign(Error(`The overrides at ${url} ${what}.`), { cause })
      end({ ok: false, error })
      overrides.report(error)
    }

    try {
      const script: LoadedScript = document.createElement('script')
      script.overridesLoad = load
      if (overrides.release) keepFromCopies(script, overrides)
      if (nonce) script.nonce = nonce
      if (integrity) Object.assign(script, { integrity, crossOrigin: 'anonymous' })
      script.src = trusted(withRelease(url, overrides.release)) as string
      scriptUrl = script.src
      // A selector that cannot be read throws here, and not when it is needed.
      if (recover) document.querySelector(recover)
      const recovery = recover && { runtime: overrides, selector: recover, scriptUrl }
      const failure = recovery && takeFailure(recovery)
      if (failure) {
        const error = errorFor(scriptUrl, failure)
        load.revision = failure.revision
        end({ ok: false, error })
        return overrides.report(error)
      }
      // Without CORS, the browser hides what a script of another origin throws. A workbench always allows it.
      if (report && reportsUrlFor(scriptUrl))
        Object.assign(script, { crossOrigin: 'anonymous', referrerPolicy: 'no-referrer' })
      matchPreload(script)
      script.onerror = () => fail('did not load: the request failed, or the CSP or `integrity` refused it')
      // A script that failed has raised `error` itself.
      script.onload = () =>
        Promise.all(load.results).then((results) => {
          const failed = results.find(({ ok }) => !ok)
          if (recovery && !failed && !ended) watchForEmptyPage(recovery, !!script.crossOrigin, load.revision)
          end(failed || { ok: true })
        })

      const onError = (event: ErrorEvent): void => {
        if (document.currentScript === script) fail(`did not run: ${event.message}`, event.error)
      }
      addEventListener('error', onError)
      // Timers overflow past 2^31 - 1 milliseconds, and then fire at once.
      const timer = setTimeout(() => fail(`took more than ${timeout} ms`), Math.min(timeout, 2 ** 31 - 1))
      cleanups.push(() => {
        clearTimeout(timer)
        removeEventListener('error', onError)
        // A script that is only removed still runs when it arrives. One in another document does not.
        new Document().adoptNode(script)
      })
      document.head.appendChild(script)
    } catch (error) {
      fail(`could not be requested: ${(error as Error).message}`, error)
    }
  })
  if (report && scriptUrl) reportHealth(overrides, scriptUrl, load, outcome)
  return outcome
}

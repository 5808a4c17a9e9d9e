/**
 * Watches React components' hooks, so that a version can take over the state of the one before it.
 * Compiled scripts bring this. Only in development does the runtime hold it too, for hot updates.
 */
import type { Exports, Runtime } from '../../api.js'
import { awaitHydration } from './await-hydration.js'
import type { Mounted, Render, StateKeeper } from './state-keeper.js'

type Fail = (error: unknown) => void
type Interceptor = (hook: string, hookArgs: Exports[], call: Render) => unknown

/** React has no public way to see hooks, and its developer tools use this one. The tests pin it for 18 and 19. */
function findDispatcher(React: Exports): { holder?: Exports; key: string } {
  const internals18 = React.__SECRET_INTERNALS_DO_NOT_USE_OR_YOU_WILL_BE_FIRED
  return internals18
    ? { holder: internals18.ReactCurrentDispatcher, key: 'current' }
    : { holder: React.__CLIENT_INTERNALS_DO_NOT_USE_OR_WARN_USERS_THEY_CANNOT_UPGRADE, key: 'H' }
}

/** The first render of a version. */
interface Recording {
  args: unknown[]
  calls: { signature: string; answer: unknown }[]
  /** Whether each later version calls the same hooks. */
  verdicts: WeakMap<Render, boolean>
}

/** As in development, a new initial state counts as a change. One that comes from the props is the same in a replay. */
const signatureOf = (hook: string, [initial]: unknown[]): string =>
  /^use(?:State|Ref)$/.test(hook) && Object(initial) !== initial ? `${hook} ${String(initial)}` : hook

/** A boundary would miss a clean-up that throws as its component is removed. */
const guarded = (effect: Exports, fail: Fail) => (): unknown => {
  try {
    const cleanUp = effect()
    return cleanUp && guarded(cleanUp, fail)
  } catch (error) {
    fail(error)
  }
}

/** In development, React remarks on dependencies that come back, which is this file's doing and not the app's. */
function withoutRemark(render: () => Exports): Exports {
  const { error } = console
  console.error = (...parts) => /received a final argument/.test(String(parts[0])) || error(...parts)
  try {
    return render()
  } finally {
    console.error = error
  }
}

/** @param getReact A script that comes before the bundle cannot have React yet. */
export function createStateKeeper(getReact: () => Exports, runtime: Runtime): StateKeeper {
  const recordings = new WeakMap<Render, Recording>()
  /** The places whose effects and memos must run again, as their code is new. */
  const refreshing = new WeakSet<Mounted>()
  /** Those that have just been refreshed, and get their dependencies back. */
  const restoring = new WeakSet<Mounted>()
  /** If a new version suspends, React hides its place, which then hears of no change. */
  const changed: Mounted[] = []
  runtime.on('change', () => changed.splice(0).forEach((place) => place.forceUpdate()))

  function interceptHooks(version: Render, args: unknown[], intercept: Interceptor): Exports {
    const { holder, key } = findDispatcher(getReact())
    const dispatcher = holder[key]
    const get =
      (_: object, hook: string): unknown =>
      (...hookArgs: unknown[]) =>
        intercept(hook, hookArgs, dispatcher[hook])
    holder[key] = new Proxy({}, { get })
    try {
      return version(...args)
    } finally {
      holder[key] = dispatcher
    }
  }

  /** Calls the next version outside React, and answers its hooks from the recording for as long as they match. */
  function replay({ args, calls }: Recording, next: Render): boolean {
    const expected = [...calls]
    try {
      interceptHooks(next, args, (hook, hookArgs) => {
        const call = expected.shift()
        // React Compiler's cache holds the earlier version's output.
        if (call?.signature !== signatureOf(hook, hookArgs) || hook === 'useMemoCache') throw Error(hook)
        return call.answer
      })
      return expected.length === 0
    } catch {
      return false
    }
  }

  function watch(
    place: Mounted,
    version: Render,
    args: unknown[],
    fail?: Fail,
    onSuspend?: () => void,
  ): Exports {
    const { holder, key } = findDispatcher(getReact())
    const isRefreshing = refreshing.has(place)
    const needsWatching = fail || isRefreshing || !recordings.has(version)
    // Where hooks cannot be seen, as in Preact, nothing is recorded, and every new version starts afresh.
    if (!needsWatching || !holder?.[key]) return version(...args)
    const calls: Recording['calls'] = []
    const output = interceptHooks(version, args, (hook, hookArgs, call) => {
      const [first, ...rest] = hookArgs
      const dropsDependencies = isRefreshing && /Effect$|Memo$|Callback|Handle/.test(hook)
      try {
        const answer = call(
          fail && hook.endsWith('Effect') ? guarded(first, fail) : first,
          ...rest.filter((arg) => !(dropsDependencies && Array.isArray(arg))),
        )
        calls.push({ signature: signatureOf(hook, hookArgs), answer })
        return answer
      } catch (thrown) {
        if (hook === 'use') onSuspend?.()
        throw thrown
      }
    })
    if (!recordings.has(version)) recordings.set(version, { args, calls, verdicts: new WeakMap() })
    return output
  }

  /** A server has no error boundaries. */
  function renderOnServer(place: Mounted, version: Render, args: unknown[], fail: Fail): Exports {
    let isSuspended = false
    try {
      return watch(place, version, args, fail, () => (isSuspended = true))
    } catch (error) {
      if (isSuspended) throw error
      fail(error)
      return place.render()
    }
  }

  return {
    takeOver(place, previous, next) {
      changed.push(place)
      const recording = recordings.get(previous)
      if (!recording) return false
      if (!recording.verdicts.has(next)) recording.verdicts.set(next, replay(recording, next))
      if (!recording.verdicts.get(next)) return false
      refreshing.add(place)
      return true
    },

    render(place, version, args, fail) {
      if (fail && typeof document === 'undefined') return renderOnServer(place, version, args, fail)
      if (fail) {
        place.hasJustRendered = true
        Promise.resolve().then(() => (place.hasJustRendered = false))
      }
      // A refresh lasts for one commit, or an effect that sets state would never come to rest. One more render
      // gives React the dependencies back.
      place.componentDidUpdate ||= () => {
        restoring.delete(place)
        if (!refreshing.delete(place)) return
        restoring.add(place)
        place.forceUpdate()
      }
      place.catchUp ||= () => {
        const update = (): void => place.forceUpdate()
        if (!awaitHydration(undefined, place)?.then(update)) update()
      }
      const render = (): Exports => watch(place, version, args, fail)
      return restoring.has(place) ? withoutRemark(render) : render()
    },
  }
}

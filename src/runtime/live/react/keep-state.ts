/**
 * Watches React components' hooks, so that a version can take over the state of the one before it.
 * Scripts for a build with `live: true` bring this, and so do previews. A development build holds it, for hot updates.
 */
import type { Exports, Runtime } from '../../api.js'
import { guard } from './guard.js'
import { emptyMemoCache, findDispatcher } from './internals.js'
import type { Mounted, Render, StateKeeper } from './state-keeper.js'

type Interceptor = (hook: string, hookArgs: Exports[], call: Render) => unknown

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

/** These have no place in the order of hooks, so a version may call them where the last one did not. */
const isUnordered = (hook: string): boolean => hook === 'useMemoCache'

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
    let dispatcher = holder[key]!
    const watching = new Proxy(
      {},
      {
        get:
          (_, hook: string) =>
          (...hookArgs: unknown[]) => {
            try {
              return intercept(hook, hookArgs, dispatcher[hook]!)
            } finally {
              // `use` puts another dispatcher in place for the hooks that follow it.
              if (holder[key] !== watching) dispatcher = holder[key]!
              holder[key] = watching
            }
          },
      },
    )
    holder[key] = watching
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
        if (isUnordered(hook)) return emptyMemoCache(hookArgs[0])
        const call = expected.shift()
        if (call?.signature !== signatureOf(hook, hookArgs)) throw Error(hook)
        return call.answer
      })
      return expected.length === 0
    } catch {
      return false
    }
  }

  function watch(place: Mounted, version: Render, args: unknown[]): Exports {
    const { holder, key } = findDispatcher(getReact())
    const isRefreshing = refreshing.has(place)
    // Where hooks cannot be seen, nothing is recorded, and every new version starts afresh.
    if ((recordings.has(version) && !isRefreshing) || !holder?.[key]) return version(...args)
    const calls: Recording['calls'] = []
    const output = interceptHooks(version, args, (hook, hookArgs, call) => {
      const [first, ...rest] = hookArgs
      const dropsDependencies = isRefreshing && /Effect$|Memo$|Callback|Handle/.test(hook)
      const answer = call(first, ...rest.filter((arg) => !(dropsDependencies && Array.isArray(arg))))
      if (!isUnordered(hook)) calls.push({ signature: signatureOf(hook, hookArgs), answer })
      // React Compiler's cache holds the earlier version's output.
      else if (isRefreshing) answer.splice(0, answer.length, ...emptyMemoCache(first))
      return answer
    })
    if (!recordings.has(version)) recordings.set(version, { args, calls, verdicts: new WeakMap() })
    return output
  }

  return {
    beforeRemoval: guard.beforeRemoval,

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
      // A refresh lasts for one commit, or an effect that sets state would never come to rest. One more render
      // gives React the dependencies back.
      place.componentDidUpdate ||= () => {
        restoring.delete(place)
        if (!refreshing.delete(place)) return
        restoring.add(place)
        place.forceUpdate()
      }
      const render = (): Exports => guard.render(place, () => watch(place, version, args), args, fail)
      return restoring.has(place) ? withoutRemark(render) : render()
    },
  }
}

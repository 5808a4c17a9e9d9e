/** Gives a mounted instance the template of a version that has the same script, as a hot update does. */
import type { Exports, Runtime } from '../../api.js'
import { overrideError } from '../../override-error.js'
import { IN_HANDLER, hasScriptSetup, isVNode, replaceRender, scopeIdOf } from './internals.js'
import type { Fail, Version } from './keeper.js'

type Render = ((...args: unknown[]) => Exports) & { bindings?: object }

/** What is known of an instance that has taken a template. */
interface Taken {
  /** As it was set up. */
  first: { render: Render; version: Version }
  version: Version
  /** Given while it shows an override's template, unless a shell catches the errors. */
  fail?: Fail
  hasJustRendered?: boolean
}

const taken = new WeakMap<object, Taken>()

const looksOf = ({ signature, options }: Version): string => `${signature} ${scopeIdOf(options)}`

/** The next version's template, over the instance's own variables. */
function renderOver(instance: Exports, { bindings }: Render, options: Exports): Render | undefined {
  if (!bindings) return hasScriptSetup(instance) ? undefined : options.render
  // Any other `setup` would run again.
  if (!/arguments\[2]/.test(String(options.setup))) return undefined
  let isComplete = true
  const get = (target: Exports, name: string): unknown => ((isComplete &&= name in target), target[name])
  const render = options.setup(instance.props, {}, new Proxy(bindings, { get }))
  return isComplete ? render : undefined
}

function show(Vue: Exports, instance: Exports, state: Taken, render: Render, version: Version): void {
  // Vue patches only what a template has marked as dynamic, so with another template the elements must be new.
  const key = looksOf(version)
  replaceRender(instance, function (this: unknown, ...args: unknown[]) {
    state.hasJustRendered = true
    Vue.nextTick(() => (state.hasJustRendered = false))
    try {
      const root = render.apply(this, args)
      if (!isVNode(root)) return root
      const props = { ...root.props, key: key + String(root.key) }
      return { ...root, props, key: props.key }
    } catch (error) {
      if (!state.fail) throw error
      Vue.nextTick(() => giveWay(Vue, instance, state, error))
      return null
    }
  })
}

function giveWay(Vue: Exports, instance: Exports, state: Taken, error: unknown): void {
  const { first, fail } = state
  if (!fail) return
  Object.assign(state, { version: first.version, fail: undefined })
  instance.type = first.version.options
  show(Vue, instance, state, first.render, first.version)
  fail(error)
}

/** Only a parent is told of an instance's own errors. */
function catchErrors(Vue: Exports, runtime: Runtime, instance: Exports, state: Taken): void {
  const isInside = (other: Exports): boolean => !!other && (other === instance || isInside(other.parent))
  Vue.onErrorCaptured((error: unknown, source: Exports, origin: string) => {
    const { fail, version, hasJustRendered } = state
    if (!fail || !isInside(source?.$)) return undefined
    const isOwn = version.run?.threw?.(error)
    if (IN_HANDLER.test(origin))
      return void (isOwn && runtime.report(overrideError(version.id, error, version.factory?.file)))
    if (!isOwn && !hasJustRendered) return undefined
    Vue.nextTick(() => giveWay(Vue, instance, state, error))
    return false
  }, instance.parent ?? instance)
}

export function takeOver(
  Vue: Exports,
  runtime: Runtime,
  instance: Exports,
  previous: Version,
  next: Version,
  fail?: Fail,
): boolean {
  // With the same factory, the module has run again because what it imports has changed.
  if (!instance?.isMounted || previous.factory === next.factory) return false
  if (!next.signature || previous.signature?.[0] !== next.signature[0]) return false
  const state = taken.get(instance) ?? {
    first: { render: instance.render, version: previous },
    version: previous,
  }
  const render = renderOver(instance, state.first.render, next.options)
  if (!render) return false

  if (fail && !taken.has(instance)) catchErrors(Vue, runtime, instance, state)
  taken.set(instance, state)
  if (looksOf(state.version) !== looksOf(next)) show(Vue, instance, state, render, next)
  Object.assign(state, { version: next, fail: next.run && fail })
  instance.type = next.options
  return true
}

/** The runtime's host in a Rollup, Vite or Rolldown bundle. The adapter's generated modules call what it returns. */
import type { Exports, Factory } from '../api.js'
import { createRuntime } from '../create-runtime.js'
import { copy, define } from '../facade.js'
import { bind, published, sync } from '../hoisted/bindings.js'
import { arrive, resume, resumeSoon } from '../hoisted/first-run.js'
import { stateOf, type Getters, type MakeBody, type ModuleState } from '../hoisted/module-state.js'
import { addRoutes, available, evaluate, fetchChunks, isHere, provide, type Route } from '../hoisted/reach.js'
import { prime, runOriginal, withGetters } from '../hoisted/run-original.js'
import type { Table } from '../host.js'
import { joinQueue } from '../join-queue.js'
import { attach } from '../run-module.js'
import { slotOf, slots } from '../slot.js'

type Assign = ((values: Exports) => void) & { result?: unknown }
type Code = [MakeBody, Assign]

/** @param table A row's fourth item lists the module's static imports that are in a cycle with it. */
export default (namespace: string, release: string, table: Table, global: typeof globalThis): unknown[] => {
  const runtime = createRuntime(namespace, release, table, {
    available,
    evaluate,
    fetchChunks,
    published,
    dropCache: () => {
      throw Error('Only webpack and Rspack have a module cache to flush. Use invalidate.')
    },
  })
  const syncOverrides = (runtime.sync = () => {
    for (const id in slots) if (slots[id]!.replacement && slots[id]!.fresh) sync(id)
  })
  let joined: unknown
  let count = 0
  /** Modules of a cycle that pass exports on, and that the bundle has started on but not come to. */
  const unsettled: string[] = []

  const start = (): unknown => {
    if (!joined) {
      joined = true
      joinQueue(global, runtime)
    }
    return runtime
  }
  const begin = (id: string): void => {
    start()
    stateOf(id).position ||= ++count
  }

  /** The variables of earlier versions of a module, while a hot update compares them with the new ones. */
  const earlier: Record<string, ModuleState['bindings']> = {}

  const take = (
    id: string,
    localNames: string[] | 0 | undefined,
    [makeBody, assign]: Code,
    isEarly?: boolean,
  ): void => {
    const state = stateOf(id)
    if (state.makeBody === makeBody) return
    if (state.makeBody) earlier[id] = state.bindings.splice(0)
    state.makeBody = makeBody
    bind(id, assign, (state.localNames = localNames || table[id]![1]))
    if (isEarly) {
      state.cyclic = true
      prime(id)
    }
  }

  /** A function's stand-in calls this: for the head, which wants only the code, or for a cycle that got there first. */
  const hoist = (
    id: string,
    localNames: string[] | 0,
    code: Code,
    values: IArguments,
    self: unknown,
    target: unknown,
    get: () => Exports,
  ): unknown => {
    if (values[0] === hoist) return
    take(id, localNames, code, true)
    return target ? Reflect.construct(get(), values) : get().apply(self, values)
  }

  /**
   * Called before an ES module's imports run. The function that it returns is called after them.
   * `mayWait` is given for every module in a cycle, and `early` where others there may need its functions.
   */
  const esm = (id: string, localNames?: string[] | 0, mayWait?: unknown, early?: Code): unknown => {
    const state = stateOf(id)
    let done: MakeBody
    begin(id)
    state.cyclic = mayWait !== undefined
    if (early) take(id, localNames, early, true)
    return (...code: Code): unknown => {
      if (done === code[0]) return
      done = code[0]
      take(id, localNames, code)
      unsettled.forEach((other) => stateOf(other).arrived || sync(other))
      state.getExports = attach(id, (instance) => runOriginal(id, instance))
      // The adapter's `await` in a rendered chunk reads it here.
      const ended = (code[1].result = arrive(id, mayWait))
      state.bindings.push(...(earlier[id] || []).splice(0))
      if (unsettled[0] || slotOf(id).replacement) syncOverrides()
      return ended
    }
  }

  /** Declares the names that an ES module passes on, and the exposed modules that they come from. */
  const forwards = (id: string, names: string[], getters: Getters, assign: Assign, from: string[]): void => {
    const state = stateOf(id)
    state.forwarded = withGetters({}, names, getters)
    from.forEach((source) => (slotOf(source).importers[id] = true))
    bind(id, assign, names)
    if (!state.arrived) {
      unsettled.push(id)
      copy(slotOf(id).shown, copy((state.readFrom ||= {}), state.forwarded))
      sync(id)
    }
  }

  /** For CommonJS and JSON. The function that it returns runs the module, or only adds `assign` to its variables. */
  const commonjs =
    (id: string) =>
    (factory: Factory | 0, assign: Assign | 0, module: object = {}): void => {
      if (assign) bind(id, assign)
      if (!factory) return
      begin(id)
      const get = (stateOf(id).getExports = attach(id, (instance) => {
        const { exports } = instance
        factory.call(exports, Object.setPrototypeOf(instance, module), exports, runtime.require)
      }))
      define(module, 'exports', { get })
      arrive(id)
    }

  /** `loadApp` is for an entry that only loads the app. It is the entry's to call, so `preload` never does. */
  const enter = (routes: Route[], loadApp?: () => Promise<unknown>): void => {
    const { load } = runtime.require
    addRoutes(routes)
    if (loadApp) {
      runtime.require.load = (id, names) =>
        isHere([id, names]) ? load(id, names) : loadApp().then(() => load(id, names))
    }
  }

  return [
    runtime,
    start,
    esm,
    hoist,
    forwards,
    commonjs,
    (id: string, exports: Exports, isValue: unknown) => (provide(id, exports, isValue), resumeSoon()),
    enter,
    resume,
  ]
}

/** The calls by which the generated code around an exposed module hands it to the runtime. */
import type { Exports, Factory } from '../../api.js'
import type { Instance } from '../host.js'
import { copy, define } from '../../properties.js'
import { publish } from '../publish.js'
import { requireFrom } from '../require.js'
import { attach } from '../run-module.js'
import { slotOf, slots } from '../slot.js'
import { rowOf } from '../table.js'
import { bindNames, bindValue, sync } from './bindings.js'
import { arrive } from './first-run.js'
import { stateOf, type Binding, type Getters, type MakeBody, type ModuleState } from './module-state.js'
import { prime, runOriginal, showEarly, withGetters } from './run-original.js'

/** Sets a module's variables. The adapter's `await` in a rendered chunk reads the run's end from `result`. */
type Assign = ((values: Exports) => void) & { result?: unknown }
type Code = [makeBody: MakeBody, assign: Assign]

/** Generated code writes 0 for an argument that it leaves out. */
type Optional<T> = T | 0

let begunCount = 0
/** Modules of a cycle that pass exports on, and that the bundle started on before it came to their code. */
const unsettled: string[] = []
/** The variables of earlier versions of a module, while a hot update compares them with the new ones. */
const earlierBindings: Record<string, Binding[]> = {}

export function syncOverrides(): void {
  for (const id in slots) {
    const { replacement, fresh } = slotOf(id)
    if (replacement && fresh) sync(id)
  }
}

/** Tells whether the code is new. */
function takeCode(id: string, localNames: Optional<string[]>, [makeBody, assign]: Code): boolean {
  const state = stateOf(id)
  if (state.makeBody === makeBody) return false
  if (state.makeBody) earlierBindings[id] = state.bindings.splice(0)
  state.makeBody = makeBody
  state.localNames = localNames || rowOf(id).exports
  bindNames(id, state.localNames, assign)
  return true
}

/** Lets a cycle use a fork before it has run, as it could the original. */
function linkFork(id: string): void {
  const state = stateOf(id)
  const { replacement } = slotOf(id)
  const { linked, arrived, earlyImports = {} } = state
  if (linked || arrived || !replacement || !replacement.link) return
  state.linked = replacement.link((imported, name) => {
    const get = (earlyImports[imported] || {})[name]
    return get ? get() : requireFrom()(imported)[name]
  })
  showEarly(id, {})
}

/** Declares what a module's functions can read of its imports, if a cycle calls them before it has run. */
export function declareEarlyImports(id: string, imports: ModuleState['earlyImports']): void {
  stateOf(id).earlyImports = imports
}

function takeCodeForCycle(id: string, localNames: Optional<string[]>, code: Code): void {
  if (!takeCode(id, localNames, code)) return
  stateOf(id).cyclic = true
  prime(id)
  linkFork(id)
}

/** A function's stand-in calls this: for the head, which wants only the code, or for a cycle that got there first. */
export function hoist(
  id: string,
  localNames: Optional<string[]>,
  code: Code,
  values: IArguments,
  self: unknown,
  newTarget: unknown,
  getFunction: () => Exports,
): unknown {
  const isCalledByHead = values[0] === hoist
  if (isCalledByHead) return
  takeCodeForCycle(id, localNames, code)
  return newTarget ? Reflect.construct(getFunction(), values) : getFunction().apply(self, values)
}

/**
 * Called before an ES module's imports run. The function that it returns is called after them.
 * `mayWait` is given for every module in a cycle, and `earlyCode` where others there may need its functions.
 */
export function declareEsm(
  id: string,
  localNames: Optional<string[]> = 0,
  mayWait?: 0 | 1,
  earlyCode?: Code,
): object {
  const state = stateOf(id)
  let lastBody: MakeBody
  state.position ||= ++begunCount
  if (CYCLES) state.cyclic = mayWait !== undefined
  if (CYCLES && earlyCode) takeCodeForCycle(id, localNames, earlyCode)
  if (CYCLES && state.cyclic) linkFork(id)

  return function run(makeBody: MakeBody, assign: Assign): unknown {
    if (lastBody === makeBody) return
    lastBody = makeBody
    takeCode(id, localNames, [makeBody, assign])
    if (FORWARDS) for (const other of unsettled) if (!stateOf(other).arrived) sync(other)
    state.getExports = attach(id, (instance) => runOriginal(id, instance))
    assign.result = arrive(id, !!mayWait)

    state.bindings.push(...(earlierBindings[id] || []))
    delete earlierBindings[id]
    if ((FORWARDS && unsettled.length > 0) || slotOf(id).replacement) syncOverrides()
    return assign.result
  }
}

/** Declares the names that an ES module passes on, and the exposed modules that they come from. */
export function declareForwards(
  id: string,
  names: string[],
  getters: Getters,
  assign: Assign,
  sources: string[],
): void {
  const state = stateOf(id)
  state.forwarded = withGetters({}, names, getters)
  for (const source of sources) slotOf(source).importers[id] = true
  bindNames(id, names, assign)
  const { original, current } = slotOf(id)
  if (!state.arrived) {
    unsettled.push(id)
    showEarly(id, state.forwarded)
  } else if (original && current) {
    // Across a cycle of CommonJS chunks, the module can run before this is called.
    copy(original.exports, state.forwarded)
    publish(id, current)
  }
}

/** Runs a CommonJS or JSON module, or with no factory only adds `assign` to its variables. */
export function declareValue(
  id: string,
  factory: Optional<Factory>,
  assign: Optional<Assign>,
  module = {},
): void {
  if (assign) bindValue(id, assign)
  if (!factory) return

  const runFactory = (instance: Instance): void => {
    const { exports } = instance
    factory.call(exports, Object.setPrototypeOf(instance, module), exports, requireFrom())
  }
  const state = stateOf(id)
  state.position ||= ++begunCount
  state.getExports = attach(id, runFactory)
  define(module, 'exports', { get: state.getExports })
  arrive(id)
}

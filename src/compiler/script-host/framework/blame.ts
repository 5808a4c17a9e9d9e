/** Finds the override that an error came from, by the lines in its stack. */
import type { Runtime } from '../../../runtime/api.js'
import { overrideError } from '../../../runtime/override-error.js'
import { isOnServer } from '../on-server.js'
import type { Blame, Host, Instance, UnitData } from '../script-data.js'

interface Frame {
  url: string
  line: number
  column: number
}

function framesOf(error: unknown): Frame[] {
  const stack = String(Object(error).stack)
  return [...stack.matchAll(/([^\s(@]+):(\d+):(\d+)\)?$/gm)].map(([, url, line, column]) => ({
    url: url!,
    line: Number(line),
    column: Number(column),
  }))
}

const compare = (a: Frame, b: Frame): number => a.line - b.line || a.column - b.column

function holds({ start, end }: UnitData, frame: Frame): boolean {
  const [[first], [last]] = [framesOf(start), framesOf(end)]
  return first?.url === frame.url && !!last && compare(first, frame) <= 0 && compare(frame, last) <= 0
}

/** For each override that has run, by ID: how far down an error's stack it first shows, or -1. */
type Finders = Map<string, ((frames: Frame[]) => number) & { file?: string }>

/** Scripts from every version of the compiler share this. */
const KEY = Symbol.for('unplugin-overrides.finders')

function findersOf(runtime: Runtime & { [KEY]?: Finders }): Finders {
  if (runtime[KEY]) return runtime[KEY]
  const finders: Finders = (runtime[KEY] = new Map())

  /** An error in a handler or a timer has no component to give way, so it is only reported. */
  function reportUncaught(error: unknown): void {
    const frames = framesOf(error)
    const [innermost] = runtime
      .list()
      .filter(({ id, overridden }) => overridden && finders.has(id))
      .map(({ id }) => ({ id, depth: finders.get(id)!(frames) }))
      .filter(({ depth }) => depth >= 0)
      .sort((a, b) => a.depth - b.depth)
    if (innermost) runtime.report(overrideError(innermost.id, error, finders.get(innermost.id)!.file))
  }
  globalThis.addEventListener?.('error', ({ error }) => reportUncaught(error))
  globalThis.addEventListener?.('unhandledrejection', ({ reason }) => reportUncaught(reason))
  return finders
}

/** Starts to watch for one override's errors. Returns the test of whether a caught error may be one. */
function blame({ data, runtime }: Host, id: string): Blame {
  const { overrides, helpers } = data
  const unit = overrides[id]!
  const units = [unit, ...(unit.helpers ?? []).map((file) => helpers[file]!)]
  const depthIn = (frames: Frame[]): number =>
    frames.findIndex((frame) => units.some((other) => holds(other, frame)))
  findersOf(runtime).set(id, Object.assign(depthIn, { file: unit.file }))
  return (error, place) =>
    !!(place?.hasJustRendered || place?.isFromOwnForm?.()) || depthIn(framesOf(error)) >= 0
}

export function watchRun(host: Host, id: string, module: Instance): void {
  const { signature, ownNames } = host.data.overrides[id]!
  Object.assign(module, { threw: blame(host, id), isOnServer: isOnServer(host), signature, ownNames })
}

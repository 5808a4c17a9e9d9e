/** The runtime's host in a Rollup, Vite or Rolldown bundle. The adapter's generated modules call what it returns. */
import type { Exports, Runtime } from '../api.js'
import { setHost } from '../core/host.js'
import { declarerFor } from '../core/run-module.js'
import { createRuntime } from '../core/create-runtime.js'
import { published } from '../core/hoisted/bindings.js'
import {
  declareEarlyImports,
  declareEsm,
  declareForwards,
  declareValue,
  hoist,
  syncOverrides,
} from '../core/hoisted/declare-module.js'
import { resume, resumeSoon } from '../core/hoisted/postponed.js'
import {
  addRoutes,
  available,
  evaluate,
  fetchChunks,
  isHere,
  register,
  type Route,
} from '../core/hoisted/reach.js'
import { joinQueue } from '../core/join-queue.js'
import { addRows, setTable, type Table } from '../core/table.js'

type AfterId<Call> = Call extends (id: string, ...rest: infer Rest) => unknown ? Rest : never

function dropCache(): never {
  throw Error('Only webpack and Rspack can flush. Use invalidate.')
}

export default function install(
  namespace: string,
  release: string,
  table: Table,
  global: typeof globalThis,
  importRows?: () => Promise<{ default: Table }>,
): object {
  setTable(table, importRows && (() => importRows().then((rows) => addRows(rows.default))))
  setHost({ available, evaluate, fetchChunks, published, dropCache })
  const runtime = createRuntime(namespace, release)
  runtime.sync = syncOverrides
  let hasJoined = false

  /** An entry calls this first. So does every exposed module, as a chunk can run ahead of its entry's code. */
  function start(): Runtime {
    if (!hasJoined) {
      hasJoined = true
      joinQueue(global, runtime)
    }
    return runtime
  }

  /** `loadApp` is for an entry that only loads the app. It is the entry's to call, so `preload` never does. */
  function enter(routes: Route[], loadApp?: () => Promise<unknown>): void {
    addRoutes(routes)
    if (!loadApp) return
    const { load } = runtime.require
    runtime.require.load = (id, names) =>
      isHere(id, names) ? load(id, names) : loadApp().then(() => load(id, names))
  }

  return {
    runtime,
    start,
    enter,
    resume,
    addRows,
    hoist: CYCLES && hoist,
    forwards: FORWARDS && declareForwards,
    linkImports: CYCLES && declareEarlyImports,
    esm(id: string, ...rest: AfterId<typeof declareEsm>) {
      start()
      return Object.assign(declareEsm(id, ...rest), { declare: declarerFor(id) })
    },
    commonjs:
      COMMONJS &&
      ((id: string) =>
        (...rest: AfterId<typeof declareValue>) => {
          start()
          declareValue(id, ...rest)
        }),
    provide(id: string, source: Exports, isValue?: boolean) {
      register(id, source, isValue)
      resumeSoon()
    },
  }
}

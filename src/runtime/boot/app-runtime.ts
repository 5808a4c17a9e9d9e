import type { AppRuntime, Result, Runtime } from '../api.js'
import type { Internals } from '../core/contract.js'
import { linked } from './app-link.js'
import { embeddingOf } from '../embedding.js'
import { createStyleRoot } from './style-root.js'

const absent = (): Error =>
  new Error(
    'This build has no override runtime. Add unplugin-overrides to the bundler, with the `expose` option.',
  )

const fail = (): Promise<Result> => Promise.resolve({ ok: false, error: absent() })

const refuse = (): never => {
  throw absent()
}

/** Lets app code load where the plugin did not run, as in unit tests. */
const inert: Runtime = {
  namespace: '',
  release: '',
  override: fail,
  restore: fail,
  invalidate: fail,
  flush: fail,
  require: /* @__PURE__ */ Object.assign(() => refuse(), { load: () => Promise.reject(absent()) }),
  provides: () => false,
  preload: refuse,
  list: () => [],
  on: () => () => {},
  report: (error) => console.error(error),
}

/** Adds what only some apps need, and so is not in the bootstrap. */
function forApp(runtime: Runtime): AppRuntime {
  embeddingOf(runtime).tag ||= globalThis.document?.currentScript
  return Object.assign(runtime, { styleRoot: createStyleRoot(runtime) })
}

export const nonceOfApp = (): string | undefined => (linked as Partial<Internals> | undefined)?.nonce?.()

/** This app's runtime. */
export const overrides: AppRuntime = /* @__PURE__ */ forApp(linked || inert)

import type { Exports, Runtime } from '../../api.js'
import { afterHydration } from './after-hydration.js'
import { guardOnServer } from './guard-on-server.js'
import type { VueKeeper } from './keeper.js'
import { takeOver } from './take-over.js'

/** What a page needs that never swaps a module which has run. */
export const createGuard = (getVue: () => Exports): VueKeeper => ({
  afterHydration,
  takeOver: () => false,
  guard: (options, ...rest) =>
    typeof document === 'undefined' ? guardOnServer(getVue(), options, ...rest) : options,
})

export const createKeeper = (getVue: () => Exports, runtime: Runtime): VueKeeper => ({
  ...createGuard(getVue),
  takeOver: (...args) => takeOver(getVue(), runtime, ...args),
})

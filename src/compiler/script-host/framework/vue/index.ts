/** The parts of the Vue layer that only an override needs. */
import type { Exports, Runtime } from '../../../../runtime/api.js'
import type { VueKeeper } from '../../../../runtime/live/vue/keeper.js'
import type { Host } from '../../script-data.js'
import { afterHydration } from '../../../../runtime/live/vue/after-hydration.js'
import { guardOnServer } from '../../../../runtime/live/vue/guard-on-server.js'
import { takeOver } from '../../../../runtime/live/vue/take-over.js'

const createKeeper = (getVue: () => Exports, runtime: Runtime): VueKeeper => ({
  afterHydration,
  takeOver: (...args) => takeOver(getVue(), runtime, ...args),
  guard: (options, ...rest) =>
    typeof document === 'undefined' ? guardOnServer(getVue(), options, ...rest) : options,
})

export const prepareVue = ({ runtime }: Host): unknown =>
  runtime.keepState?.((getVue) => createKeeper(getVue, runtime))

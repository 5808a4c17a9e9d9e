/** The layer of `framework: 'vue'`. The bundle holds it, or a preview or a script brings it. */
import type { Core } from '../core/contract.js'
import { addComponentLayer } from '../live/components/stand-ins.js'
import type { KeepsState } from '../live/react/state-keeper.js'
import { createKeeper } from '../live/vue/create-keeper.js'
import { takeKeeper } from '../live/vue/keeper.js'
import { bare, vueStandIn } from '../live/vue/stand-in.js'

export default function install(core: Core, libraryId: string): void {
  if (!addComponentLayer(core, libraryId, { standInFor: vueStandIn, bare })) return
  ;(core.runtime as KeepsState).keepState = takeKeeper
  if (KEEPER) takeKeeper((getVue) => createKeeper(getVue, core.runtime))
}

/** The layer of `framework: 'react'`. The bundle holds it, or a preview or a script brings it. */
import type { Core } from '../core/contract.js'
import { addComponentLayer } from '../live/components/stand-ins.js'
import { createStateKeeper } from '../live/react/keep-state.js'
import { keepState } from '../live/react/place.js'
import { reactStandIn } from '../live/react/stand-in.js'
import type { KeepsState } from '../live/react/state-keeper.js'

export default function install(core: Core, libraryId: string): void {
  if (!addComponentLayer(core, libraryId, { standInFor: reactStandIn, bare: (value) => value })) return
  ;(core.runtime as KeepsState).keepState = keepState
  if (KEEPER) keepState!((getReact) => createStateKeeper(getReact, core.runtime))
}

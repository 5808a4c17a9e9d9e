import type * as React from 'react'
import type { Exports } from '../../api.js'
import { library } from '../components/library.js'
import type { Render } from './state-keeper.js'

export const isClass = (version: Exports): boolean => version.prototype && version.prototype.isReactComponent

/** A version's own function where that can run in the stand-in's place. Otherwise one that makes its element. */
export function renderFunctionOf(version: Exports, forwardsRef?: boolean): Render {
  const { $$typeof, type, render } = Object(version)
  if ($$typeof && type) return renderFunctionOf(type, forwardsRef)
  const own = forwardsRef ? $$typeof && render : typeof version === 'function' && !isClass(version) && version
  return (
    own ||
    ((props: Exports, ref) =>
      library<typeof React>().createElement(version, forwardsRef ? Object.assign({ ref }, props) : props))
  )
}

import type { Exports } from '../../api.js'

/** React's record of a DOM node that it has made or hydrated. */
export const fiberOf = (node: Exports): Exports =>
  node[Object.keys(node).find((key) => key.startsWith('__reactFiber$'))!]

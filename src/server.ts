export { createRenderer } from './server/renderer.js'
export type * from './server/types.js'

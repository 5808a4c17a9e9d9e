export type * from './runtime/api.js'
export { overrides } from './runtime/app-runtime.js'

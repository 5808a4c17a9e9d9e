export type * from './runtime/api.js'
export { allowPreview, type PreviewOptions } from './runtime/allow-preview.js'
export { overrides } from './runtime/app-runtime.js'
export { loadOverrides, type LoadOptions, type LoadResult } from './runtime/load-overrides.js'

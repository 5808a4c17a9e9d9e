export type * from './verify/types.js'
export { writeReport } from './verify/report.js'
export { EFFECT_FILE, parseEffect } from './verify/saved-effect.js'
export { verify } from './verify/verify.js'

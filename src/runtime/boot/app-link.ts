import type { Runtime } from '../api.js'

/** The plugin replaces this file's code with a reference to the runtime in the app's bootstrap. */
export const linked: Runtime | undefined = undefined

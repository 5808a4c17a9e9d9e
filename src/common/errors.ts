export const PLUGIN_NAME = 'unplugin-overrides'

/** A fault in the user's project or options. Its message says what to change, so it has no stack to read. */
export class OverridesError extends Error {
  override name = 'OverridesError'
  /** webpack prints no stack for these. */
  hideStack = true

  constructor(message: string) {
    super(`[${PLUGIN_NAME}] ${message}`)
    this.stack = `${this.name}: ${this.message}`
  }
}

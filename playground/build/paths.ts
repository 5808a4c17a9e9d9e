import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

/** A path inside playground/. */
export const inPlayground = (...parts: string[]): string =>
  join(fileURLToPath(new URL('..', import.meta.url)), ...parts)

import type { Factory } from './api.js'

export const moduleError = (id: string, fault: string): Error => Error(`Module ${id} ${fault}`)

/**
 * Names the override in what it threw: by its file, which a compiled script tells, or else by its module's ID.
 * The stack that shows the line is `cause`'s.
 */
export const overrideError = (id: string, cause: unknown, file?: Factory['file']): Error =>
  Object.assign(Error(`${file || `Module ${id}`} failed: ${cause}`), { id, file, cause })

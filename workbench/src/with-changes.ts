import type { Files } from './api-types.js'

/** Edits to a folder. A file that was removed is `null`. */
export type Changes = Record<string, string | null>

export function withChanges(folder: Files, changes: Changes): Files {
  const entries = Object.entries({ ...folder, ...changes })
  return Object.fromEntries(
    entries.filter((entry): entry is [string, string] => typeof entry[1] === 'string'),
  )
}

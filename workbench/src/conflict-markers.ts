import type { Files } from './api-types.js'

/** The files in which a merge has left a conflict. */
export const conflictedFiles = (files: Files): string[] =>
  Object.keys(files)
    .filter((path) => /^<{7} /m.test(files[path]!) && /^>{7} /m.test(files[path]!))
    .sort()

import type { Folder } from 'unplugin-overrides/compiler'

export interface FileChange {
  file: string
  /** Nothing where that side has no such file. */
  before: string | undefined
  after: string | undefined
}

/** Reads a path that a user chose, and so may be `constructor`. */
export const textOf = (folder: Folder, file: string): string | undefined =>
  Object.hasOwn(folder, file) ? folder[file] : undefined

export const isRecord = (file: string): boolean => file.startsWith('.forks/')

/** Every difference, those of fork records too, by path. */
export const differences = (before: Folder, after: Folder): FileChange[] =>
  [...new Set([...Object.keys(before), ...Object.keys(after)])]
    .sort()
    .map((file) => ({ file, before: textOf(before, file), after: textOf(after, file) }))
    .filter((change) => change.before !== change.after)

/** The differences that a person would want to see. */
export const changedFiles = (before: Folder, after: Folder): FileChange[] =>
  differences(before, after).filter(({ file }) => !isRecord(file))

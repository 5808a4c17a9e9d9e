import type { Folder } from 'unplugin-overrides/compiler'
import type { Changes } from '../../with-changes.js'

export interface FileChange {
  file: string
  /** Nothing where that side has no such file. */
  before: string | undefined
  after: string | undefined
  /** The side that has no such file, and shows the app's original in its place. */
  original?: 'before' | 'after'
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

export const changesBetween = (before: Folder, after: Folder): Changes =>
  Object.fromEntries(differences(before, after).map(({ file, after: text }) => [file, text ?? null]))

/** The differences that a person would want to see. */
export const changedFiles = (before: Folder, after: Folder): FileChange[] =>
  differences(before, after).filter(({ file }) => !isRecord(file))

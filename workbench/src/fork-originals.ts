import type { Files } from './api-types.js'
import { soundForks } from './forks-ahead.js'
import { toFolderPath } from './types/format.js'

const SCRIPT_ENDING = /(?:\/index)?\.[cm]?[jt]sx?$/

/** The source that each fork in a folder was copied from, by the fork's path. */
function originalsIn(folder: Files): Files {
  const paths = Object.keys(folder)
  const originals = soundForks(folder).flatMap((fork) => {
    if (fork.source === undefined) return []
    const module = toFolderPath(fork.module)
    const file = paths.find(
      (path) =>
        path === module || path === toFolderPath(fork.file) || path.replace(SCRIPT_ENDING, '') === module,
    )
    return file ? [[file, fork.source.replace(/\r\n?/g, '\n')]] : []
  })
  return Object.fromEntries(originals)
}

/**
 * Two folders as visitors would know them: the side that lacks a fork has its original. A first fork then
 * differs by the lines that were edited.
 */
export const withOriginals = (before: Files, after: Files): [before: Files, after: Files] => [
  { ...originalsIn(after), ...before },
  { ...originalsIn(before), ...after },
]

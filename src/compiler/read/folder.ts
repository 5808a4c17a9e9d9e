import { normalizeText } from './decode-text.js'
import { errorAt, START } from '../diagnostics.js'
import { LIMITS, megabytes } from '../limits.js'
import type { Diagnostic, Folder } from '../types.js'

export const FORKS_DIRECTORY = '.forks/'

const SKIPPED = [
  /(?:^|\/)(?:\.|node_modules\/|__MACOSX\/)/,
  /\.(?:md|markdown|txt|rst|adoc|log|bak|orig|rej|swp|tmp)$|~$/i,
  /(?:^|\/)(?:README|LICEN[CS]E|NOTICE|NOTES|TODO|CHANGELOG|CODEOWNERS|Thumbs\.db|desktop\.ini|#[^/]*#)$/i,
  /\.d\.[cm]?ts$/,
  /^(?:package(?:-lock)?|[jt]sconfig(?:\.[^/]+)?)\.json$/,
]

export const isRecordFile = (path: string): boolean =>
  path.startsWith(FORKS_DIRECTORY) && path.endsWith('.json')

/** Whether the compiler reads a file: true of sources and fork records, false of dotfiles and notes. */
export const isFolderFile = (path: string): boolean =>
  isRecordFile(path) || !SKIPPED.some((pattern) => pattern.test(path))

export function pathFault(path: string): string | undefined {
  if (path.length > LIMITS.pathLength) return `A path may have at most ${LIMITS.pathLength} characters.`
  const segments = path.split(/[/\\]/)
  if (segments.includes('..') || /^(?:[/\\]|[a-z]:)/i.test(path))
    return 'This path leaves the folder.\nName the file by its path inside the folder, without "..".'
  if (/[\\\p{Cc}]/u.test(path) || segments.some((segment) => !segment || segment === '.'))
    return 'This is not a plain path.\nWrite it as "src/views/card.tsx", with single forward slashes.'
  return undefined
}

export function sizeFault(path: string, size: number): Diagnostic | undefined {
  // A record holds a file as a JSON string, which escapes make longer.
  const limit = LIMITS.fileSize * (isRecordFile(path) ? 2 : 1)
  if (size <= limit) return undefined
  return errorAt('limit', path, START, `A file may be at most ${megabytes(limit)}.\nSplit it, or host it.`)
}

export function totalFault(files: number, size: number): Diagnostic | undefined {
  if (files <= LIMITS.folderFiles && size <= LIMITS.folderSize) return undefined
  const limit = `${LIMITS.folderFiles} files and ${megabytes(LIMITS.folderSize)}`
  return errorAt('limit', '.', START, `A folder may hold at most ${limit}.\nKeep only overrides in it.`)
}

/** Checks paths and sizes, and reads no source. */
export function validateFolder(folder: Folder): Diagnostic[] {
  const entries = Object.entries(folder)
  const size = entries.reduce((sum, [, text]) => sum + (typeof text === 'string' ? text.length : 0), 0)
  const tooLarge = totalFault(entries.length, size)
  if (tooLarge) return [tooLarge]
  const seen = new Set<string>()
  return entries.flatMap(([path, text]) => {
    const isRespelled = seen.size === seen.add(path.normalize('NFC')).size
    const fault =
      pathFault(path) ??
      (isRespelled
        ? 'Another file has this name in a different Unicode form.\nRemove one of them.'
        : undefined)
    if (fault) return errorAt('path', path, START, fault)
    if (typeof text !== 'string')
      return errorAt('encoding', path, START, 'A file must be a string.\nPass its bytes to decodeText first.')
    return sizeFault(path, text.length) ?? []
  })
}

/** The files to compile, sorted, with names and text in the one form that the compiler works on. */
export const sourcesOf = (folder: Folder): Map<string, string> =>
  new Map(
    Object.entries(folder)
      .filter(([path]) => isFolderFile(path) && !isRecordFile(path))
      .map(([path, text]): [string, string] => [path.normalize('NFC'), normalizeText(text)])
      .sort(([a], [b]) => (a < b ? -1 : 1)),
  )

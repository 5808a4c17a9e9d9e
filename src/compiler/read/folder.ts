import { base64Of, byteLengthOf, decodeFile, isBinaryFile } from './binary-files.js'
import { normalizeText } from './decode-text.js'
import { diagnosticOf, errorAt, START } from '../diagnostics.js'
import { LIMITS, megabytes } from '../limits.js'
import type { Diagnostic, Folder, FolderInput } from '../types.js'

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
  const limit = isBinaryFile(path) ? LIMITS.assetSize : LIMITS.fileSize * (isRecordFile(path) ? 2 : 1)
  if (size <= limit) return undefined
  const remedy = isBinaryFile(path) ? 'Compress it, or host it.' : 'Split it, or host it.'
  return errorAt('limit', path, START, `A file may be at most ${megabytes(limit)}.\n${remedy}`)
}

export function totalFault(files: number, size: number): Diagnostic | undefined {
  if (files <= LIMITS.folderFiles && size <= LIMITS.folderSize) return undefined
  const limit = `${LIMITS.folderFiles} files and ${megabytes(LIMITS.folderSize)}`
  return errorAt('limit', '.', START, `A folder may hold at most ${limit}.\nKeep only overrides in it.`)
}

function sizeOf(path: string, content: unknown): number {
  if (typeof content !== 'string') return ArrayBuffer.isView(content) ? content.byteLength : 0
  return isBinaryFile(path) ? byteLengthOf(content) : content.length
}

function contentFault(path: string, content: unknown): string | undefined {
  if (ArrayBuffer.isView(content)) return undefined
  if (typeof content !== 'string')
    return 'A file must be a string or a Uint8Array.\nPass its text or its bytes.'
  if (isBinaryFile(path) && isFolderFile(path) && base64Of(content) === undefined)
    return 'An image or a font must be given as its bytes, or as a base64 data URL.\nPass its bytes to decodeFile.'
  return undefined
}

/** Checks paths and sizes, and reads no source. */
export function validateFolder(folder: FolderInput): Diagnostic[] {
  const entries = Object.entries(folder)
  const size = entries.reduce((sum, [path, content]) => sum + sizeOf(path, content), 0)
  const tooLarge = totalFault(entries.length, size)
  if (tooLarge) return [tooLarge]
  const seen = new Set<string>()
  return entries.flatMap(([path, content]) => {
    const isRepeated = seen.size === seen.add(path.normalize('NFC')).size
    const fault =
      pathFault(path) ??
      (isRepeated
        ? 'Another file has this name in a different Unicode form.\nRemove one of them.'
        : undefined)
    if (fault) return errorAt('path', path, START, fault)
    const unreadable = contentFault(path, content)
    if (unreadable) return errorAt('encoding', path, START, unreadable)
    return sizeFault(path, sizeOf(path, content)) ?? []
  })
}

/** The folder with every file as a string. With any diagnostics, it is empty. */
export function decodeFolder(input: FolderInput): { folder: Folder; diagnostics: Diagnostic[] } {
  const diagnostics = validateFolder(input)
  const folder: Record<string, string> = Object.create(null)
  for (const [path, content] of diagnostics.length ? [] : Object.entries(input)) {
    try {
      if (isFolderFile(path)) folder[path] = typeof content === 'string' ? content : decodeFile(content, path)
    } catch (error) {
      diagnostics.push(diagnosticOf(error))
    }
  }
  return { folder: diagnostics.length ? {} : folder, diagnostics }
}

/** The files to compile, sorted, with names and text in the one form that the compiler works on. */
export const sourcesOf = (folder: Folder): Map<string, string> =>
  new Map(
    Object.entries(folder)
      .filter(([path]) => isFolderFile(path) && !isRecordFile(path))
      .map(([path, text]): [string, string] => [path.normalize('NFC'), normalizeText(text)])
      .sort(([a], [b]) => (a < b ? -1 : 1)),
  )

/** The records of where forks came from: one file each, so that they merge well in version control. */
import { normalizeText } from './decode-text.js'
import { fail, START } from '../diagnostics.js'
import { FORKS_DIRECTORY, isRecordFile } from './folder.js'
import { isRecord, parseJson } from './parse-json.js'
import { toFolderPath } from '../paths.js'
import type { AppModule, Release } from '../release.js'
import type { Folder, FolderInput } from '../types.js'

/** Which source an override started from. */
export interface Fork {
  /** The original's logical path. */
  module: string
  kind: 'fork' | 'wrapper'
  release: string
  /** The original's `file`, `hash` and `exports` in that release. */
  file: string
  hash: string
  exports: string[]
  /** The original's text in that release. A wrapper has none. */
  source?: string
}

const RECORD_FORMAT = 1
const REMEDY = 'Restore it from version control, or delete it to stop tracking the fork.'

export const recordPath = (module: string): string => `${FORKS_DIRECTORY}${toFolderPath(module)}.json`

export function writeRecord(module: AppModule, kind: Fork['kind'], release: Release): string {
  const fork: Fork = {
    module: module.path,
    kind,
    release: release.manifest.release,
    file: module.file ?? module.path,
    hash: module.hash ?? '',
    exports: module.exports ?? [],
    source: kind === 'fork' ? module.source : undefined,
  }
  return `${JSON.stringify({ format: RECORD_FORMAT, ...fork }, null, 2)}\n`
}

export function readRecord(path: string, text: string): Fork {
  const value = parseJson(normalizeText(text), path, REMEDY)
  const { format, module, kind, release, file, hash, exports, source } = isRecord(value)
    ? value
    : ({} as never)
  if (typeof format === 'number' && format > RECORD_FORMAT)
    fail(
      'record',
      path,
      START,
      `This fork record has the newer format ${format}.\nUpdate unplugin-overrides.`,
    )
  const valid =
    format === RECORD_FORMAT &&
    Array.isArray(exports) &&
    [module, release, file, hash, ...exports].every((field) => typeof field === 'string') &&
    (kind === 'wrapper' || (kind === 'fork' && typeof source === 'string'))
  if (!valid) fail('record', path, START, `This fork record is damaged.\n${REMEDY}`)
  return { module, kind, release, file, hash, exports, ...(kind === 'fork' && { source }) } as Fork
}

export const recordFiles = (folder: FolderInput): string[] => Object.keys(folder).filter(isRecordFile).sort()

/** Every record in a folder. Throws an `InputError` if one is damaged or from a newer format. */
export const readForks = (folder: Folder): Fork[] =>
  recordFiles(folder).map((path) => readRecord(path, folder[path]!))

/** The text that a module's fork started from. `check` reports a damaged record, and compiling does without it. */
export function forkedSource(folder: Folder, module: string): string | undefined {
  const path = recordPath(module)
  try {
    return folder[path] === undefined ? undefined : readRecord(path, folder[path]).source
  } catch {
    return undefined
  }
}

/** Whether the original is no longer the text that the fork came from. */
export const hasChanged = (base: Pick<AppModule, 'hash' | 'source'>, module: AppModule): boolean =>
  base.source !== undefined && module.source !== undefined
    ? normalizeText(base.source) !== normalizeText(module.source)
    : base.hash !== module.hash

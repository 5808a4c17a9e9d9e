/** The records of where forks came from: one file each, so that they merge well in version control. */
import { normalizeText } from './decode-text.js'
import { fail, START } from '../diagnostics.js'
import { LIMITS } from '../limits.js'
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
  /** For a wrapper: what each export of the original took in that release, if its source was at hand. */
  takes?: Record<string, Signature>
  /** The fork as `upgrade` left it, with conflict markers. It shows later how a person resolved them. */
  conflicted?: string
}

/** What a function or a component takes. */
export interface Signature {
  /** Their names. One that is a pattern has the empty name. */
  parameters: string[]
  /** The properties of the first, each with the words of its type. */
  props: Record<string, string[]>
  /** It hands on, or may read, other properties too. */
  takesMore?: true
}

const RECORD_FORMAT = 1
const REMEDY = 'Restore it from version control, or delete it to stop tracking the fork.'

export const recordPath = (module: string): string => `${FORKS_DIRECTORY}${toFolderPath(module)}.json`

export const forkOf = (module: AppModule, kind: Fork['kind'], release: Release): Fork => ({
  module: module.path,
  kind,
  release: release.manifest.release,
  file: module.file ?? module.path,
  hash: module.hash ?? '',
  exports: module.exports ?? [],
  source: kind === 'fork' ? module.source : undefined,
})

export function writeRecord(fork: Fork): string {
  // A record with two copies of a large file would pass its limit.
  const conflicted =
    fork.conflicted && fork.conflicted.length <= LIMITS.mergeSize ? fork.conflicted : undefined
  return `${JSON.stringify({ format: RECORD_FORMAT, ...fork, conflicted }, null, 2)}\n`
}

const isWords = (value: unknown): boolean =>
  Array.isArray(value) && value.every((word) => typeof word === 'string')

const isSignature = (value: unknown): boolean =>
  isRecord(value) &&
  isWords(value.parameters) &&
  isRecord(value.props) &&
  Object.values(value.props).every(isWords)

export function readRecord(path: string, text: string): Fork {
  const value = parseJson(normalizeText(text), path, REMEDY)
  const { format, module, kind, release, file, hash, exports, source, takes, conflicted } = isRecord(value)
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
    (takes === undefined || (isRecord(takes) && Object.values(takes).every(isSignature))) &&
    (conflicted === undefined || typeof conflicted === 'string') &&
    (kind === 'wrapper' || (kind === 'fork' && typeof source === 'string'))
  if (!valid) fail('record', path, START, `This fork record is damaged.\n${REMEDY}`)
  const details = kind === 'fork' ? { source, ...(!!conflicted && { conflicted }) } : !!takes && { takes }
  return { module, kind, release, file, hash, exports, ...details } as Fork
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

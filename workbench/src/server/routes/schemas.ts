import { isBinaryFile, isFolderFile, validateFolder } from 'unplugin-overrides/compiler'
import { z } from 'zod'
import type { Files } from '../../api-types.js'
import { LIMITS, megabytes } from '../limits.js'
import { Refusal } from '../refusal.js'

/** IDs go into URLs as they are. */
export const ID_PATTERN = /^[\w-]{1,100}$/

/** PostgreSQL cannot store a NUL, and UTF-8 cannot hold half a surrogate pair. */
const isText = (value: string) => !/[\0\p{Surrogate}]/u.test(value)
const NOT_TEXT = 'holds a NUL or half a surrogate pair. It may be binary, or UTF-16 that was read as UTF-8'

export const id = z.string().regex(ID_PATTERN, 'use 1 to 100 of A-Z, a-z, 0-9, "-" and "_"')
export const text = (max: number) => z.string().max(max).refine(isText, NOT_TEXT)
export const name = text(LIMITS.nameLength).trim().min(1)
export const message = text(LIMITS.messageLength)
export const whole = z.int32().min(0)
export const files = z.record(z.string(), z.string())
export const time = z.iso.datetime({
  offset: true,
  error: 'expected a time with its zone, as in 2030-01-31T09:00:00Z',
})
export const status = z.enum(['fine', 'stale', 'broken'])

/** A whole number in a path or a query. */
export const digits = (max = 2 ** 31 - 1) =>
  z.string().regex(/^\d+$/, 'expected a whole number').transform(Number).pipe(z.number().max(max))

const limit = digits(LIMITS.pageItems).pipe(z.number().min(1)).default(100)
export const pageById = z.strictObject({ after: id.optional(), limit })
export const pageByNumber = z.strictObject({ after: digits().optional(), limit })
export const pageByTime = z.strictObject({ after: digits(Number.MAX_SAFE_INTEGER).optional(), limit })

export function parse<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  where: string,
): z.output<Schema> {
  const result = schema.safeParse(value)
  if (result.success) return result.data
  const faults = result.error.issues
    .slice(0, 5)
    .map((issue) => `${z.core.toDotPath([where, ...issue.path])}: ${issue.message}`.slice(0, 300))
  throw new Refusal('invalid', faults.join('\n'))
}

/** As on disk. An image or a font comes as a data URL, which is a third larger. */
const sizeOf = (path: string, content: string): number =>
  isBinaryFile(path)
    ? Buffer.byteLength(content.slice(content.indexOf(',') + 1), 'base64')
    : Buffer.byteLength(content)

function requireWithinLimits(folder: Files): void {
  const entries = Object.entries(folder)
  const refuse = (reason: string) => new Refusal('too_large', reason)
  if (entries.length > LIMITS.folderFiles)
    throw refuse(`The folder has ${entries.length} files, and the limit is ${LIMITS.folderFiles}.`)
  let total = 0
  for (const [path, content] of entries) {
    const bytes = sizeOf(path, content)
    if (bytes > LIMITS.fileBytes)
      throw refuse(`${path} has ${bytes} bytes, and the limit for a file is ${megabytes(LIMITS.fileBytes)}.`)
    total += bytes
  }
  if (total > LIMITS.folderBytes)
    throw refuse(`The folder has ${total} bytes, and the limit is ${megabytes(LIMITS.folderBytes)}.`)
}

/** A draft need not compile, but `pull` must be able to write it into a folder, and nowhere else. */
export function requireStorable(folder: Files): Files {
  requireWithinLimits(folder)
  const refuse = (path: string, reason: string) =>
    new Refusal('invalid', `${JSON.stringify(path.slice(0, 300))}: ${reason}`)
  const fault = validateFolder(folder)[0]
  if (fault) throw refuse(fault.file, fault.message)
  for (const [path, content] of Object.entries(folder)) {
    if (!isText(path)) throw refuse(path, `the path ${NOT_TEXT}.`)
    if (!isText(content)) throw refuse(path, `the file ${NOT_TEXT}.`)
    if (!isFolderFile(path))
      throw refuse(path, 'dotfiles, notes and node_modules are not overrides. Leave it out.')
    for (let end = path.indexOf('/'); end > 0; end = path.indexOf('/', end + 1)) {
      if (Object.hasOwn(folder, path.slice(0, end)))
        throw refuse(path.slice(0, end), 'it is both a file and a folder. Rename one.')
    }
  }
  return folder
}

import { randomBytes } from 'node:crypto'
import {
  closeSync,
  existsSync,
  fsync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { InputError } from '../compiler.js'
import { detectEncoding, inStyleOf } from '../compiler/read/decode-text.js'

const MOST_OPEN = 16

/** Waits until the disk has the files, and closes them. Other work goes on meanwhile. */
async function flush(descriptors: number[]): Promise<void> {
  const results = await Promise.allSettled(descriptors.map((descriptor) => promisify(fsync)(descriptor)))
  for (const descriptor of descriptors) closeSync(descriptor)
  for (const result of results) if (result.status === 'rejected') throw result.reason
}

/**
 * Writes every file beside its place, and only then renames each into it, in order. So a reader never sees half
 * a file, and a full disk changes nothing. Nor does an error from `beforeRenaming`.
 */
export async function writeFiles(
  files: [path: string, data: string | Uint8Array][],
  beforeRenaming?: () => void,
): Promise<void> {
  const staged: [temporary: string, target: string][] = []
  const descriptors: number[] = []
  try {
    for (const [path, data] of files) {
      const target = existsSync(path) ? realpathSync(path) : path
      const stats = statSync(target, { throwIfNoEntry: false })
      if (stats && !stats.isFile())
        throw new InputError(`${path} is not an ordinary file.\nName a file to write.`)
      mkdirSync(dirname(target), { recursive: true })
      const temporary = join(dirname(target), `.${randomBytes(6).toString('hex')}.tmp`)
      staged.push([temporary, target])
      descriptors.push(openSync(temporary, 'wx', stats?.mode))
      writeFileSync(descriptors.at(-1)!, data)
      if (descriptors.length === MOST_OPEN) await flush(descriptors.splice(0))
    }
    await flush(descriptors.splice(0))
    beforeRenaming?.()
    for (const [temporary, target] of staged) renameSync(temporary, target)
  } catch (error) {
    for (const descriptor of descriptors) closeSync(descriptor)
    for (const [temporary] of staged) rmSync(temporary, { force: true })
    throw error
  }
}

/** LF text as bytes, with the encoding, BOM and line endings of the file that it replaces. */
export function encodeLike(model: Uint8Array, text: string): Buffer {
  const encoding = detectEncoding(model)
  const old = new TextDecoder(encoding, { ignoreBOM: true }).decode(model)
  const styled = inStyleOf(old, text)
  if (encoding === 'utf-8') return Buffer.from(styled)
  const bytes = Buffer.from(styled, 'utf16le')
  return encoding === 'utf-16be' ? bytes.swap16() : bytes
}

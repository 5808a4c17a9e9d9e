import { randomBytes } from 'node:crypto'
import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { InputError } from '../compiler.js'
import { detectEncoding } from '../compiler/read/decode-text.js'

function flush(path: string): void {
  // A read-only file cannot be opened for writing, which only Windows needs for this.
  const descriptor = openSync(path, process.platform === 'win32' ? 'r+' : 'r')
  try {
    fsyncSync(descriptor)
  } finally {
    closeSync(descriptor)
  }
}

/**
 * Writes every file beside its place, and only then renames each into it, in order. So a reader never sees half
 * a file, and a full disk changes nothing.
 */
export function writeFiles(files: [path: string, data: string | Uint8Array][]): void {
  const staged: [temporary: string, target: string][] = []
  try {
    for (const [path, data] of files) {
      const target = existsSync(path) ? realpathSync(path) : path
      const stats = statSync(target, { throwIfNoEntry: false })
      if (stats && !stats.isFile())
        throw new InputError(`${path} is not an ordinary file.\nName a file to write.`)
      mkdirSync(dirname(target), { recursive: true })
      const temporary = join(dirname(target), `.${randomBytes(6).toString('hex')}.tmp`)
      staged.push([temporary, target])
      writeFileSync(temporary, data, { flag: 'wx', mode: stats?.mode })
    }
    // Once all are written, the disk takes them in one go.
    for (const [temporary] of staged) flush(temporary)
    for (const [temporary, target] of staged) renameSync(temporary, target)
  } finally {
    for (const [temporary] of staged) rmSync(temporary, { force: true })
  }
}

/** LF text as bytes, with the encoding, BOM and line endings of the file that it replaces. */
export function encodeLike(model: Uint8Array, text: string): Buffer {
  const encoding = detectEncoding(model)
  const old = new TextDecoder(encoding, { ignoreBOM: true }).decode(model)
  const styled =
    (old.startsWith('\uFEFF') ? '\uFEFF' : '') + text.replaceAll('\n', /\r\n?|\n/.exec(old)?.[0] ?? '\n')
  if (encoding === 'utf-8') return Buffer.from(styled)
  const bytes = Buffer.from(styled, 'utf16le')
  return encoding === 'utf-16be' ? bytes.swap16() : bytes
}

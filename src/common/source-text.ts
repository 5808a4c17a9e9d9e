import { readFileSync } from 'node:fs'

/** A file's text without a BOM and with LF line endings, so that every checkout of it reads the same. */
export function decodeSource(bytes: Uint8Array): string {
  const mark = ((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0)
  const encoding = mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8'
  return new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n')
}

/** Nothing for a module that is not on disk. */
export function readSource(file: string): string | undefined {
  try {
    return decodeSource(readFileSync(file))
  } catch {
    return undefined
  }
}

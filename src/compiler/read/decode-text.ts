import { fail, positionAt, START } from '../diagnostics.js'

export const normalizeText = (text: string): string => text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n')

/** LF text with the BOM and the line endings of another. */
export const inStyleOf = (model: string, text: string): string =>
  (model.startsWith('\uFEFF') ? '\uFEFF' : '') + text.replaceAll('\n', /\r\n?|\n/.exec(model)?.[0] ?? '\n')

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be'

/** By the BOM. Without one, source text is mostly ASCII, which in UTF-16 has a zero in every other byte. */
export function detectEncoding(bytes: Uint8Array): Encoding {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le'
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be'
  const sample = bytes.subarray(0, 512)
  const zeros = (parity: number): number => sample.filter((byte, at) => !byte && at % 2 === parity).length
  if (zeros(1) > sample.length / 4) return 'utf-16le'
  return zeros(0) > sample.length / 4 ? 'utf-16be' : 'utf-8'
}

/** UTF-8 or UTF-16 bytes as text with LF line endings and no BOM. Throws an `InputError` that names `file`. */
export function decodeText(bytes: Uint8Array, file: string): string {
  const encoding = detectEncoding(bytes)
  let text: string
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch {
    const lossy = normalizeText(new TextDecoder(encoding).decode(bytes))
    const at = positionAt(lossy, lossy.indexOf('\uFFFD'))
    fail('encoding', file, at, `This is not valid ${encoding.toUpperCase()} text.\nSave the file as UTF-8.`)
  }
  if (text.includes('\0'))
    fail('encoding', file, START, 'This is binary data or UTF-32, not text.\nSave the file as UTF-8.')
  return normalizeText(text)
}

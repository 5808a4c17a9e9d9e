/** A folder maps paths to strings, so that it can be stored as JSON. A binary file's string is its data URL. */
import { mediaTypeOf } from '../../common/asset-types.js'
import { decodeText } from './decode-text.js'

/** True of images and fonts, but for SVG, which is text. */
export const isBinaryFile = (path: string): boolean => !!mediaTypeOf(path) && !/\.svg$/i.test(path)

/** Few enough to pass as arguments. */
const BYTES_AT_ONCE = 0x2000

function toBase64(bytes: Uint8Array): string {
  let binary = ''
  for (let at = 0; at < bytes.length; at += BYTES_AT_ONCE)
    binary += String.fromCharCode.apply(null, bytes.subarray(at, at + BYTES_AT_ONCE) as never)
  return btoa(binary)
}

/** The data of a well-formed base64 data URL. */
export function base64Of(dataUrl: string): string | undefined {
  const header = /^data:[^,]{0,200};base64,/.exec(dataUrl)?.[0]
  const data = header === undefined ? undefined : dataUrl.slice(header.length)
  return data === undefined || data.length % 4 || /[^\w+/=]|_|=[^=]|===/.test(data) ? undefined : data
}

/** How many bytes a binary file's string stands for, without decoding it. */
export function byteLengthOf(dataUrl: string): number {
  const padding = dataUrl.endsWith('==') ? 2 : dataUrl.endsWith('=') ? 1 : 0
  return Math.floor(((dataUrl.length - dataUrl.indexOf(',') - 1) * 3) / 4) - padding
}

/** The string that a folder holds for a file: its text, or the data URL of an image or a font. */
export const decodeFile = (bytes: Uint8Array, path: string): string =>
  isBinaryFile(path) ? `data:${mediaTypeOf(path)};base64,${toBase64(bytes)}` : decodeText(bytes, path)

/** The bytes to write to disk for a folder's string. Text becomes UTF-8. */
export function fileBytes(text: string, path: string): Uint8Array {
  const data = isBinaryFile(path) ? base64Of(text) : undefined
  if (data === undefined) return new TextEncoder().encode(text)
  const binary = atob(data)
  const bytes = new Uint8Array(binary.length)
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at)
  return bytes
}

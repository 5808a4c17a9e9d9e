/** From what the toolchain made of a module to the files that the linker takes. */
import { ASSET_REQUEST, mediaTypeOf } from '../../common/asset-types.js'
import { fail, START } from '../../compiler/diagnostics.js'
import { INLINE_LIMIT } from '../../compiler/emit/emit-assets.js'
import type { PreparedFile } from '../../compiler/types.js'
import { digest } from '../../ids/hash.js'
import type { Output } from '../drivers/driver.js'
import { FROM_APP, type Entry } from './entries.js'

/** What Vite and Rollup leave for a file that they would write as they render the bundle. */
const PLACEHOLDER = /__VITE_(?:ASSET|WORKER_ASSET|CSS_URL)__|import\.meta\.ROLL(?:UP|DOWN)_FILE_URL_/
const EMBEDDED = /url\(\s*(["']?)(data:(?:image|font)\/(?:x-)?([a-z\d]+);base64,[\w+/=]+)\1\s*\)/g

/** The toolchain embeds every file that a stylesheet names. Large ones become files again, to be written beside the script. */
function takeEmbedded(file: PreparedFile, into: Map<string, PreparedFile>): void {
  file.code = file.code.replace(EMBEDDED, (whole, _, url: string, subtype: string) => {
    const name = `${FROM_APP}${digest(url)}/asset.${subtype}`
    if (url.length * 0.75 <= INLINE_LIMIT || !ASSET_REQUEST.test(name)) return whole
    into.set(name, { kind: 'asset', code: url, imports: {}, origin: file.origin })
    file.imports[name] = { file: name }
    return `url("${name}")`
  })
}

export function toPreparedFiles(
  { name, module, origin, copy }: Entry,
  output: Output,
): Map<string, PreparedFile> {
  const place = name === origin.file ? {} : copy ? { origin } : { partOf: origin.file }
  if (output.kind === 'asset') {
    const type = mediaTypeOf(module.file ?? '') ?? 'application/octet-stream'
    const code = `data:${type};base64,${Buffer.from(output.bytes).toString('base64')}`
    return new Map([[name, { kind: 'asset', code, imports: {}, ...place }]])
  }
  if (PLACEHOLDER.test(output.code)) {
    const message =
      "This needs a file that only the app's whole build can write, such as a worker.\nWrap the original, or give the file's full URL."
    fail('unsupported', name, START, message)
  }
  const file: PreparedFile = { ...output, imports: {}, ...place }
  const files = new Map([[name, file]])
  if (file.kind === 'style') takeEmbedded(file, files)
  return files
}

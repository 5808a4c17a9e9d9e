/** Decides which images and fonts go into the script, and which beside it. */
import { mediaTypeOf } from '../../common/asset-types.js'
import { fingerprint } from '../fingerprint.js'
import type { FolderGraph } from '../link/graph.js'
import { baseOf, extensionOf } from '../paths.js'
import { byteLengthOf, fileBytes, isBinaryFile } from '../read/binary-files.js'
import type { Unit } from '../read/unit.js'
import type { Asset, CompileOptions } from '../types.js'

/** In bytes. Above about this, a request of its own costs less than base64 in every copy of the script. */
export const INLINE_LIMIT = 4096

export interface PlacedAssets {
  /** A data URL, or a URL that is relative to the script's. */
  urls: Map<Unit, string>
  beside: Asset[]
}

/** Safe in a URL and on any file system, and new whenever the content is. */
function nameFor(file: string, dataUrl: string): string {
  const extension = extensionOf(file)
  const stem = baseOf(file)
    .slice(0, -extension.length)
    .replace(/[^\w-]+/g, '_')
  return `${stem.slice(0, 60)}.${fingerprint(dataUrl)}${extension.toLowerCase()}`
}

export function placeAssets(
  { edges }: FolderGraph,
  { inlineLimit = Infinity, assetsUrl = '' }: Pick<CompileOptions, 'inlineLimit' | 'assetsUrl'>,
): PlacedAssets {
  const urls = new Map<Unit, string>()
  const beside = new Map<string, Asset>()
  for (const unit of edges.keys()) {
    const { file, content } = unit
    if (content?.kind !== 'asset') continue
    if (!isBinaryFile(file) || byteLengthOf(content.dataUrl) <= inlineLimit) urls.set(unit, content.dataUrl)
    else {
      const name = nameFor(file, content.dataUrl)
      urls.set(unit, assetsUrl.replace(/[^/]$/, '$&/') + name)
      beside.set(name, { name, file, type: mediaTypeOf(file)!, bytes: fileBytes(content.dataUrl, file) })
    }
  }
  return { urls, beside: [...beside.values()] }
}

/** Puts the release in the pages that a build writes, so that they can ask for a tenant's script beside the bundle. */
import { createHash } from 'node:crypto'
import { ASSET_REQUEST } from '../common/asset-types.js'
import { RELEASE_PLACEHOLDER, hasPlaceholder } from '../runtime/release-placeholder.js'

const INLINE_SCRIPT = /<script\b[^>]*>([^]*?)<\/script/gi
const CSP_HASHES = ['sha256', 'sha384', 'sha512']

/** A page can be a server's template, with any extension. */
export function mayBePage(name: string): boolean {
  const file = name.replace(/\?.*/s, '')
  return !/\.(?:[cm]?js|css|map|json|wasm|mp[34]|webm|pdf)$/i.test(file) && !ASSET_REQUEST.test(file)
}

export function fillRelease(page: string, release: string): string {
  const fill = (text: string): string => text.replace(RELEASE_PLACEHOLDER, release)
  let filled = fill(page)
  // The page's CSP may allow an inline script by its hash.
  for (const [, script] of page.matchAll(INLINE_SCRIPT)) {
    if (!hasPlaceholder(script!)) continue
    for (const algorithm of CSP_HASHES) {
      const hash = (text: string): string => createHash(algorithm).update(text).digest('base64')
      filled = filled.replaceAll(hash(script!), hash(fill(script!)))
    }
  }
  return filled
}

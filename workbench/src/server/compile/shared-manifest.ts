import { LRUCache } from 'lru-cache'
import { type Manifest, parseManifest } from 'unplugin-overrides/compiler'

/** The JSON is in shared memory, so that handing it to each task costs nothing. */
export interface SharedManifest {
  hash: string
  json: Uint8Array
}

export function shareManifest(hash: string, text: string): SharedManifest {
  const bytes = Buffer.from(text)
  const json = new Uint8Array(new SharedArrayBuffer(bytes.length))
  json.set(bytes)
  return { hash, json }
}

const parsed = new LRUCache<string, Manifest, Uint8Array>({
  max: 16,
  memoMethod: (_hash, _stale, { context }) => parseManifest(Buffer.from(context).toString()),
})

/** Each thread parses it once. */
export const openManifest = ({ hash, json }: SharedManifest): Manifest => parsed.memo(hash, { context: json })

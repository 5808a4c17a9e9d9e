/** The URLs of assets and the names of classes, as code and stylesheets both need them. */
import type { Exports } from '../../runtime/api.js'
import { has } from './namespaces.js'

export const assetUrl = (asset: Exports): string => (typeof asset === 'string' ? asset : asset.default)

export function besideScript(url: string, scriptUrl: string): string {
  if (url.startsWith('data:')) return url
  // A server may know only the script's path.
  if (scriptUrl[0] === '/') return besideScript(url, `file://${scriptUrl}`).replace('file://', '')
  return new URL(url, scriptUrl).href
}

/** Loaders give a CSS module's names as named exports or as the default, and often in camel case. */
export function appClass(styles: Exports, name: string): string | undefined {
  const camel = name.replace(/-+(\w)/g, (_, letter: string) => letter.toUpperCase())
  for (const map of [styles, styles && styles.default])
    for (const key of [name, camel]) if (map && has(map, key) && typeof map[key] === 'string') return map[key]
  return undefined
}

/** JSON Merge Patch (RFC 7396), for a JSON override that has `"$merge": true`. */
import type { Exports } from '../../runtime/api.js'

export const MERGE_KEY = '$merge'

const isRecord = (value: unknown): value is Record<string, Exports> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

/** Leaves `target` as it is. */
export function mergePatch(target: unknown, patch: unknown): Exports {
  if (!isRecord(patch)) return patch
  const merged = new Map(isRecord(target) ? Object.entries(target) : [])
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) merged.delete(key)
    else merged.set(key, mergePatch(merged.get(key), value))
  }
  return Object.fromEntries(merged)
}

/** The nested keys, as paths, that replacing top-level keys of `original` with those of `value` takes away. */
export function droppedKeys(original: unknown, value: unknown, path: string[] = []): string[] {
  if (!isRecord(original) || !isRecord(value)) return []
  return Object.keys(original).flatMap((key) => {
    if (Object.keys(value).includes(key)) return droppedKeys(original[key], value[key], [...path, key])
    return path.length > 0 ? [...path, key].join('.') : []
  })
}

export function describeDropped(keys: string[]): string {
  const more = keys.length > 5 ? ` and ${keys.length - 5} more` : ''
  return (
    `drops ${keys.slice(0, 5).join(', ')}${more} from the original.\n` +
    `Add "${MERGE_KEY}": true at the top level to keep them, or "${MERGE_KEY}": false if that is meant.`
  )
}

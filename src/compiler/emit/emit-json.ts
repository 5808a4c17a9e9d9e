import { isRecord } from '../read/parse-json.js'
import type { Unit } from '../read/unit.js'
import { MERGE_KEY } from '../script-host/merge-patch.js'

const quote = JSON.stringify

/** In an object literal, a "__proto__" key would set the prototype. */
const parsed = (text: string): string => `JSON.parse(${quote(text)})`

export function emitJson(
  { file, original, forkedFrom }: Unit,
  { value, text }: { value: unknown; text: string },
): string {
  if (!original || !isRecord(value)) return `$o.module.exports = ${parsed(text)}`
  if (MERGE_KEY in value) {
    const rest = parsed(quote({ ...value, [MERGE_KEY]: undefined }))
    return value[MERGE_KEY] ? `$o.merge(${quote(original.id)}, ${rest})` : `$o.module.exports = ${rest}`
  }
  const isUnchecked = (original.source ?? forkedFrom) === undefined && Object.values(value).some(isRecord)
  return `$o.module.exports = ${parsed(text)}${isUnchecked ? `; $o.warnOfDropped(${quote(original.id)}, ${quote(file)})` : ''}`
}

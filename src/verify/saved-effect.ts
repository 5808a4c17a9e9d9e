import { fail, START } from '../compiler/diagnostics.js'
import { isRecord, parseJson } from '../compiler/read/parse-json.js'
import type { SavedEffect } from './types.js'

/** Where `verify --save` keeps a folder's effect. The compiler skips it, as it does any name that starts with a dot. */
export const EFFECT_FILE = '.effect.json'

const FORMAT = 1
const REMEDY = 'Restore it from version control, or delete it and run `verify --save`.'

function isPage(page: unknown): boolean {
  if (!isRecord(page) || !Array.isArray(page.stock) || !Array.isArray(page.changes)) return false
  const { stock, changes } = page
  const isIndex = (index: unknown, limit: number): boolean =>
    Number.isInteger(index) && (index as number) >= 0 && (index as number) < limit
  return (
    stock.length > 0 &&
    stock.every(
      (part, at) =>
        isRecord(part) &&
        typeof part.tag === 'string' &&
        (at ? isIndex(part.parent, at) : part.parent === -1),
    ) &&
    changes.every(
      (change) =>
        isRecord(change) &&
        Array.isArray(change.at) &&
        change.at.length > 0 &&
        change.at.every((index) => isIndex(index, stock.length)),
    )
  )
}

/** Throws an `InputError` that names `file`. */
export function parseEffect(text: string, file = EFFECT_FILE): SavedEffect {
  const value = parseJson(text, file, REMEDY)
  if (isRecord(value) && typeof value.format === 'number' && value.format > FORMAT)
    fail(
      'record',
      file,
      START,
      `This saved effect has the newer format ${value.format}.\nUpdate unplugin-overrides.`,
    )
  const isWhole =
    isRecord(value) &&
    value.format === FORMAT &&
    typeof value.release === 'string' &&
    Array.isArray(value.known) &&
    isRecord(value.pages) &&
    Object.values(value.pages).every(isPage)
  if (!isWhole) fail('record', file, START, `This saved effect is damaged.\n${REMEDY}`)
  return value as unknown as SavedEffect
}

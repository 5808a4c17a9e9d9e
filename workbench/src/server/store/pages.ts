import type { Page } from '../../api-types.js'

export interface PageRequest<Key = string> {
  after?: Key | undefined
  limit: number
}

/** `rows` come from a query for one more than `limit`, which tells whether another page follows. */
export function toPage<Row, Item>(
  rows: Row[],
  limit: number,
  key: (row: Row) => string | number,
  toItem: (row: Row) => Item,
): Page<Item> {
  const shown = rows.slice(0, limit)
  return { items: shown.map(toItem), next: rows.length > limit ? String(key(shown.at(-1)!)) : null }
}

export const iso = (time: number) => new Date(time).toISOString()

export const isoOrNull = (time: number | null) => (time === null ? null : iso(time))

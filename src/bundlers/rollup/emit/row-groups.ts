/** An ID does not compress. So the rows that a route brings are written once, for both the table and the route. */
import type { Row } from '../../../runtime/core/table.js'
import type { Placement, PlannedRoute, Registration } from './placement.js'

/** Each group is an export of the runtime's module. */
export type RowGroups = ReadonlyMap<PlannedRoute, { variable: string; keys: Set<string> }>

/** Fewer rows save less than the variable costs. */
const SMALLEST_GROUP = 4

export const isWhole = ({ target, names }: Registration, rows: ReadonlyMap<string, Row>): boolean =>
  !names || rows.get(target)!.exports.every((name) => names.includes(name))

export function groupRows({ entries }: Placement, rows: ReadonlyMap<string, Row>): RowGroups {
  const groups = new Map<PlannedRoute, { variable: string; keys: Set<string> }>()
  // Exposed modules stay in the order of their IDs, which `list` shows.
  const free = new Set([...rows].flatMap(([key, { exposed }]) => (exposed ? [] : key)))
  for (const route of entries.flatMap(({ routes }) => routes)) {
    const keys = route.registrations.flatMap((each) =>
      free.has(each.target) && isWhole(each, rows) ? each.target : [],
    )
    if (keys.length < SMALLEST_GROUP) continue
    for (const key of keys) free.delete(key)
    groups.set(route, { variable: `rows${groups.size}`, keys: new Set(keys) })
  }
  return groups
}

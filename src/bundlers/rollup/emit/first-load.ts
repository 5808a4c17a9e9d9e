/** With `live: 'preview'` and `lazyTable`, the first load lists only what it holds, and the rest has chunks of its own. */
import type { Release } from '../../../manifest/release.js'
import type { Row } from '../../../runtime/core/table.js'
import type { ModuleGraph } from '../graph/module-graph.js'
import { mergeRegistrations, type EntryPlacement, type Placement, type PlannedRoute } from './placement.js'
import type { Listing } from './unlisted.js'

/** A cycle can use a module before its head has run. Any other lazy module can bring its own row. */
export const bringsOwnRow = (key: string, graph: ModuleGraph, { entries }: Placement): boolean =>
  !!graph.modules.get(key)?.exposed &&
  graph.cycleOf(key).size === 0 &&
  !graph.isBelowCycle(key) &&
  !entries.some(({ initial }) => initial.has(key))

export function listFirstLoad({ rows }: Release, placement: Placement, graph: ModuleGraph): Listing {
  const { entries } = placement
  const routed = new Set(
    entries.flatMap(({ routes }) =>
      routes.flatMap((route) => route.registrations.map(({ target }) => target)),
    ),
  )
  const placed = new Map(
    mergeRegistrations(entries.flatMap((entry) => entry.placed)).map((each) => [each.target, each]),
  )
  const isInitial = (key: string): boolean => entries.some(({ initial }) => initial.has(key))

  const listed = new Map<string, Row>()
  for (const [key, row] of rows) {
    const names = placed.get(key)?.names
    if (row.exposed ? !bringsOwnRow(key, graph, placement) : !routed.has(key) && isInitial(key))
      listed.set(key, row)
    else if (placed.has(key) && !row.exposed)
      listed.set(key, names ? { ...row, exports: row.exports.filter((name) => names.includes(name)) } : row)
  }
  const isWhole = [...rows].every(([key, row]) => listed.get(key)?.exports.length === row.exports.length)
  // An app that is one file cannot have another.
  if (isWhole || entries.every(({ lazy, routes }) => lazy.size === 0 && !routes.some(({ root }) => root)))
    return { listed: rows, placement }

  /** The runtime takes what is listed to be on its way unless a route says otherwise, so those routes stay. */
  function routesToListed({ routes, placed: own }: EntryPlacement): PlannedRoute[] {
    const here = new Map(own.map(({ target, names }) => [target, names ?? rows.get(target)!.exports]))
    return routes.flatMap((route) => {
      const registrations = route.registrations.filter(({ target, names }) => {
        const isMissing = (name: string): boolean =>
          (names?.includes(name) ?? true) && !here.get(target)!.includes(name)
        return listed.has(target) && (!here.has(target) || listed.get(target)!.exports.some(isMissing))
      })
      return registrations.length > 0 ? { ...route, registrations } : []
    })
  }

  return {
    listed,
    hasRest: true,
    placement: {
      ...placement,
      entries: entries.map((entry) => ({ ...entry, firstRoutes: routesToListed(entry) })),
    },
  }
}

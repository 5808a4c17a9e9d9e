import { ASYNC, ESM, EXPOSED, KEEP, OPEN, RANK, type Row } from '../runtime/host.js'
import type { Build } from './build.js'
import type { Named } from './manifest.js'
import type { Matcher } from './patterns.js'
import { rankNodes } from './ranks.js'
import type { Reachable } from './surface.js'

/** The runtime's row for each exposed and importable module, by key and in order of ID. */
export function createRows(
  build: Build,
  names: ReadonlyMap<string, Named>,
  surface: ReadonlyMap<string, Reachable>,
  keep: Matcher,
): Map<string, Row> {
  const edges = new Map<string, string[]>()
  for (const [key, { imports }] of build.exposed) {
    // An entry never runs again for what it imports, as that would start the app twice.
    const followed = build.entries.has(key) ? [] : imports
    const origins = followed.flatMap(({ target, names: used }) =>
      used && !build.exposed.has(target)
        ? used.flatMap((name) => build.importers.origins(target, name))
        : build.importers.origins(target),
    )
    edges.set(
      key,
      [...new Set(origins)].filter((origin) => origin !== key && build.exposed.has(origin)),
    )
  }
  const ranks = rankNodes(edges)
  const idOf = (key: string): string => names.get(key)!.id

  const rows = [...surface].map(([key, { type, exports, open, async }]): [string, Row] => {
    const flags = (async ? ASYNC : 0) | (open ? OPEN : 0)
    const exposed = build.exposed.get(key)
    if (!exposed) return [key, [flags, exports]]
    const kept = build.entries.has(key) || keep.matches(exposed.file)
    const own = EXPOSED | (type === 'esm' ? ESM : 0) | (kept ? KEEP : 0)
    return [key, [(flags | own) + ranks.get(key)! * RANK, exports, edges.get(key)!.map(idOf)]]
  })
  return new Map(rows.sort(([a], [b]) => (idOf(a) < idOf(b) ? -1 : 1)))
}

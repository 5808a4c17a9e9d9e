import { ASYNC, ESM, EXPOSED, KEEP, OPEN, RANK, type Row } from '../runtime/host.js'
import type { Build } from './build.js'
import type { Named } from './write.js'
import type { Matcher } from '../options/patterns.js'
import { rankNodes } from '../analysis/ranks.js'
import type { Reachable } from './surface.js'

/** The runtime's row for each exposed and importable module, by key and in order of ID. */
export function createRows(
  build: Build,
  names: ReadonlyMap<string, Named>,
  surface: ReadonlyMap<string, Reachable>,
  keep: Matcher,
): Map<string, Row> {
  const edges = (key: string, dynamic: boolean): string[] => {
    // An entry never runs again for what it imports, as that would start the app twice.
    const imports = build.entries.has(key) ? [] : build.exposed.get(key)!.imports
    const origins = imports
      .filter(({ kind }) => (kind === 'dynamic') === dynamic)
      .flatMap(({ target, names: used }) =>
        used && !build.exposed.has(target)
          ? used.flatMap((name) => build.importers.origins(target, name))
          : build.importers.origins(target),
      )
    return [...new Set(origins)].filter((origin) => origin !== key && build.exposed.has(origin))
  }
  const statics = new Map([...build.exposed.keys()].map((key) => [key, edges(key, false)]))
  const ranks = rankNodes(statics)
  const idOf = (key: string): string => names.get(key)!.id

  const rows = [...surface].map(([key, { type, exports, open, async }]): [string, Row] => {
    const flags = (async ? ASYNC : 0) | (open ? OPEN : 0)
    const exposed = build.exposed.get(key)
    if (!exposed) return [key, [flags, exports]]
    const kept = build.entries.has(key) || keep.matches(exposed.file)
    const own = EXPOSED | (type === 'esm' ? ESM : 0) | (kept ? KEEP : 0)
    const rank = ranks.get(key)!
    const first = new Set(statics.get(key)!.filter((origin) => ranks.get(origin)! < rank))
    const imports = [...new Set([...statics.get(key)!, ...edges(key, true)])].map(
      (origin): string | [string] => (first.has(origin) ? idOf(origin) : [idOf(origin)]),
    )
    return [key, [(flags | own) + rank * RANK, exports, imports]]
  })
  return new Map(rows.sort(([a], [b]) => (idOf(a) < idOf(b) ? -1 : 1)))
}

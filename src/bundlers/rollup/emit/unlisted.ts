/** Takes what the `lazyTable` option allows out of the table and the routes. */
import type { Build } from '../../../manifest/build.js'
import type { Release } from '../../../manifest/release.js'
import type { Row } from '../../../runtime/core/table.js'
import { isCommonjs } from '../graph/graph-source.js'
import type { ModuleGraph } from '../graph/module-graph.js'
import type { Placement } from './placement.js'

export interface Listing {
  /** The rows that are in the bundle, by key. */
  listed: ReadonlyMap<string, Row>
  /** The rows that are not listed, or only in part, are in a chunk of their own. */
  hasRest?: boolean
  placement: Placement
}

export function leaveOutUnlisted(
  { rows, names, manifest, unlisted }: Release,
  placement: Placement,
  build: Build,
  { modules }: ModuleGraph,
): Listing {
  if (!unlisted) return { listed: rows, placement }
  const describe = (key: string) => manifest.modules[names.get(key)!.path]!
  const imports = [...build.exposed.values()].flatMap((module) => module.imports)
  const takenWhole = new Set(imports.flatMap(({ target, names: taken }) => (taken ? [] : target)))

  /** The runtime takes a namespace's names from its row, as the module registers. Getters and values need none. */
  function registersAlone(key: string): boolean {
    if (isCommonjs(modules.get(key)!)) return true
    const { type, exports } = describe(key)
    return type === 'esm' && exports!.length > 0 && !takenWhole.has(key)
  }

  /** Then it makes no difference by which of them a script asks for the module. */
  const shareEntries = (importers: string[]): boolean =>
    placement.entries.every(({ all }) => importers.every((key) => all.has(key) === all.has(importers[0]!)))

  const listed = new Map(rows)
  for (const [key, importers] of unlisted) {
    if (!registersAlone(key) || !shareEntries(importers)) continue
    listed.delete(key)
    for (const importer of importers)
      listed.set(importer, { ...rows.get(importer)!, importsHash: describe(importer).importsHash })
  }
  const entries = placement.entries.map((entry) => ({
    ...entry,
    routes: entry.routes.map((route) => ({
      ...route,
      registrations: route.registrations.filter(({ target }) => listed.has(target)),
    })),
  }))
  return { listed, placement: { ...placement, entries } }
}

import type { EarlyBarrel } from '../../../runtime/hosts/early-exports.js'
import { canFetchEarly } from '../emit/cycle-warnings.js'
import type { Sealed } from '../sealed.js'

/** By ID: the exposed barrels that a cycle can read before they have imported what they pass on. */
export function earlyBarrels({ graph, bundled, release }: Sealed): Record<string, EarlyBarrel> {
  const idOf = (key: string): string => release.names.get(key)!.id
  const barrels: Record<string, EarlyBarrel> = {}
  for (const { barrel, name, target, nameThere } of graph.cycles.hops) {
    const followed =
      nameThere === undefined ? undefined : graph.sources.get(barrel)?.get(target)?.get(nameThere)
    const source = followed ?? { key: target, name: nameThere }
    if (!canFetchEarly(release, barrel) || !bundled.has(source.key)) continue
    barrels[idOf(barrel)] ??= { exported: release.rows.get(barrel)!.exports, sources: {} }
    barrels[idOf(barrel)]!.sources[name] = { module: idOf(source.key), name: source.name }
  }
  return barrels
}

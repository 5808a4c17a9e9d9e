/** The runtime's table, with where each module is for one runtime chunk. */
import type { Chunk } from 'webpack'
import type { Table } from '../../../runtime/host.js'
import type { Provider } from '../../../runtime/hosts/webpack.js'
import type { Sealed } from './bootstrap.js'
import { chunkRoutes } from './chunk-routes.js'
import type { Source } from '../graph/read-graph.js'
import { remember } from '../../../common/remember.js'

interface Barrel {
  /** Something uses the barrel itself, in whole. */
  whole: boolean
  names: Map<string, Source>
}

function barrelsOf({ graph, bundled }: Sealed): Map<string, Barrel> {
  const exposed = [...graph.exposed].filter(([key]) => bundled.has(key))
  const followed = new Set(exposed.flatMap(([key]) => [...(graph.sources.get(key)?.keys() ?? [])]))
  const barrels = new Map<string, Barrel>()
  for (const [key, { imports }] of exposed) {
    for (const { target, names } of imports.filter((fact) => followed.has(fact.target))) {
      const barrel = remember(barrels, target, (): Barrel => ({
        whole: graph.shared.has(target),
        names: new Map(),
      }))
      barrel.whole ||= !names
      // An import for side effects alone still needs something that stands for the barrel.
      for (const name of names?.length === 0 ? ['__esModule'] : (names ?? [])) {
        const source = graph.sources.get(key)?.get(target)?.get(name)
        if (source || !barrel.names.has(name)) barrel.names.set(name, source ?? { key: target, name })
      }
    }
  }
  return barrels
}

export function createTable(sealed: Sealed, runtimeChunk: Chunk): Table {
  const { bundled, release } = sealed
  const routes = chunkRoutes(runtimeChunk)
  const routeTo = (key: string): Provider[0] => routes(bundled.get(key)?.chunks ?? [])
  const idOf = (key: string): string => release.names.get(key)!.id
  const barrels = barrelsOf(sealed)

  const table: Table = {}
  for (const [key, row] of release.rows) {
    const barrel = barrels.get(key)
    const providers: Provider[] = !barrel || barrel.whole ? [[routeTo(key), idOf(key)]] : []
    for (const name of [...(barrel?.names.keys() ?? [])].sort()) {
      const source = barrel!.names.get(name)!
      if (!bundled.has(source.key)) continue
      const provider: Provider = [routeTo(source.key), idOf(source.key), name]
      if (source.name !== name) provider.push(source.name)
      providers.push(provider)
    }
    const isPlain = !barrel && providers[0]![0].length === 0
    table[idOf(key)] = isPlain ? row : [row[0], row[1], row[2] ?? [], providers]
  }
  return table
}

/** The runtime's table, with where each module is for one runtime chunk. */
import type { Chunk } from 'webpack'
import type { Table } from '../../../runtime/core/table.js'
import type { Provider, RegistryRow } from '../../../runtime/core/registry/providers.js'
import type { Sealed } from '../sealed.js'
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
    for (const { target, names } of imports.filter((dependency) => followed.has(dependency.target))) {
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

export function createTable(sealed: Sealed, runtimeChunk: Chunk): Table<RegistryRow> {
  const { bundled, release } = sealed
  const routes = chunkRoutes(runtimeChunk)
  const idOf = (key: string): string => release.names.get(key)!.id
  const barrels = barrelsOf(sealed)

  function providerOf(key: string): Provider {
    const chunks = routes(bundled.get(key)?.chunks ?? [])
    return { module: idOf(key), ...(chunks.length > 0 && { chunks }) }
  }

  const table: Table<RegistryRow> = {}
  for (const [key, row] of release.rows) {
    const barrel = barrels.get(key)
    const whole = providerOf(key)
    const providers = !barrel || barrel.whole ? [whole] : []
    for (const name of [...(barrel?.names.keys() ?? [])].sort()) {
      const source = barrel!.names.get(name)!
      if (!bundled.has(source.key)) continue
      providers.push({
        ...providerOf(source.key),
        name,
        ...(source.name !== name && { nameThere: source.name }),
      })
    }
    table[idOf(key)] = barrel || whole.chunks ? { ...row, providers } : row
  }
  return table
}

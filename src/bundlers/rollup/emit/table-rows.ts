/** Shares the runtime's table between the first chunk and the lazy ones. */
import type { Build } from '../../../manifest/build.js'
import type { Release } from '../../../manifest/release.js'
import { splitLive } from '../../../manifest/table.js'
import type { Row } from '../../../runtime/core/table.js'
import type { WriterContext } from './module-writer.js'
import { bringsOwnRow } from './first-load.js'
import type { Listing } from './unlisted.js'

type Context = WriterContext & Listing & { build: Build; release: Release }

/** The core's row does not tell an import in a cycle from a dynamic one, and the host must run only the first kind. */
function withCycles(key: string, row: Row, { build, graph, idOf }: Context): Row {
  const imports = build.exposed.get(key)?.imports.filter(({ kind }) => kind !== 'dynamic') ?? []
  const statics = new Set(
    imports
      .filter(({ target }) => graph.cycleOf(key).has(target))
      .flatMap(({ target, names }) =>
        (names?.length ? names : [undefined]).flatMap((name) => build.importers.origins(target, name)),
      )
      .map(idOf),
  )
  const cyclicImports = row.lateImports?.filter((imported) => statics.has(imported))
  return cyclicImports?.length ? { ...row, cyclicImports } : row
}

/** Without the live layer, a module's imports are needed only where they may not have ended before it runs. */
function forCore(key: string, row: Row, { graph }: Context): Row {
  const { core, live } = splitLive(row)
  const waits = row.async || graph.cycleOf(key).size > 0
  return waits && live.imports ? { ...core, imports: live.imports } : core
}

/** `withModule` has the fields that the runtime reads only once a lazy module has come. Visitors get them with it. */
export function splitRow(key: string, context: Context): { inTable: Row; withModule?: Partial<Row> } {
  const { graph, placement, setup, release, listed } = context
  const row = withCycles(key, listed.get(key) ?? context.rows.get(key)!, context)
  if (!release.features.live) {
    const core = forCore(key, row, context)
    return { inTable: core, withModule: listed.has(key) ? undefined : core }
  }
  // A hot update brings no new table to compare with.
  const isEsm = graph.modules.get(key)?.exposed?.form === 'esm'
  if (setup.bundler === 'browser' || !isEsm || !bringsOwnRow(key, graph, placement)) return { inTable: row }
  const { imports, lateImports, components, takes, ...inTable } = row
  const fields = Object.entries({ imports, lateImports, components, takes }).filter(([, value]) => value)
  return { inTable, withModule: fields.length > 0 ? Object.fromEntries(fields) : undefined }
}

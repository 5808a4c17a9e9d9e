/** Shares the runtime's table between the first chunk and the lazy ones. */
import type { Build } from '../../../manifest/build.js'
import type { Row } from '../../../runtime/core/table.js'
import type { WriterContext } from './module-writer.js'
import type { Placement } from './placement.js'

type Context = WriterContext & { build: Build; placement: Placement }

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

/** A cycle can use a module before its head has run, and a hot update brings no new table to compare with. */
function declaresOwnFields(key: string, { graph, placement, setup }: Context): boolean {
  return (
    setup.bundler !== 'browser' &&
    graph.modules.get(key)?.exposed?.form === 'esm' &&
    graph.cycleOf(key).size === 0 &&
    !graph.isBelowCycle(key) &&
    !placement.entries.some(({ initial }) => initial.has(key))
  )
}

/** `withModule` has the fields that the runtime reads only once a lazy module has come. Visitors get them with it. */
export function splitRow(key: string, context: Context): { inTable: Row; withModule?: Partial<Row> } {
  const row = withCycles(key, context.rows.get(key)!, context)
  if (!declaresOwnFields(key, context)) return { inTable: row }
  const { imports, lateImports, components, takes, ...inTable } = row
  const fields = Object.entries({ imports, lateImports, components, takes }).filter(([, value]) => value)
  return { inTable, withModule: fields.length > 0 ? Object.fromEntries(fields) : undefined }
}

/** With the `lazyTable` option, a script brings the rows of the lazy modules that it imports. */
import type { Row, Table } from './table.js'

/**
 * Adds what an exposed module imports: by ID, the names that it takes. It does nothing unless `importsHash` is
 * that module's, so a script from another release cannot claim what this one lacks.
 */
export type AddImports = (importer: string, importsHash: string, imports: Record<string, string[]>) => void

/** @param locate Says where a module is to be found: wherever that importer is. */
export function createAddImports<HostRow extends Row>(
  table: Table<HostRow>,
  locate: (id: string, names: string[], importer: string) => void,
): AddImports {
  const added: Record<string, boolean> = {}
  return (importer, importsHash, imports) => {
    if (!table[importer] || table[importer].importsHash !== importsHash) return
    Object.keys(imports).forEach((id) => {
      if (table[id] && !added[id]) return
      added[id] = true
      const row = (table[id] ||= { exports: [] as string[] } as HostRow)
      row.exports = row.exports.concat(imports[id]!.filter((name) => row.exports.indexOf(name) < 0))
      locate(id, imports[id]!, importer)
    })
  }
}

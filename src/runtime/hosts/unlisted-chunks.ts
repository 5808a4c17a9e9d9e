/** On webpack and Rspack, a module that the table leaves out comes with its importer's chunks. */
import type { RegistryRow } from '../core/registry/providers.js'
import type { Table } from '../core/table.js'
import { createAddImports, type AddImports } from '../core/unlisted.js'

export default (table: Table<RegistryRow>): AddImports =>
  createAddImports(table, (id, _, importer) => {
    table[id]!.chunks ||= table[importer]!.chunks
  })

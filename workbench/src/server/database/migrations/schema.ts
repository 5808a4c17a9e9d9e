/** The words that migrations are written in. */
import { type ColumnDefinitionBuilder, sql } from 'kysely'
import type { Driver } from '../driver.js'
import type { Db } from '../tables.js'

export const required = (column: ColumnDefinitionBuilder) => column.notNull()
export const refers = (target: string) => (column: ColumnDefinitionBuilder) =>
  column.notNull().references(target)
export const mayRefer = (target: string) => (column: ColumnDefinitionBuilder) => column.references(target)

export const schemaOf = (db: Db, kind: Driver['kind']) => ({
  // Keys sort by their bytes in both databases, whatever the locale.
  key: kind === 'postgres' ? sql`text collate "C"` : sql`text`,
  table: (name: string) => db.schema.createTable(name),
  index: (name: string, on: string, columns: string[]) => db.schema.createIndex(name).on(on).columns(columns),
})

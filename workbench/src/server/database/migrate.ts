import { type Kysely, type Migration, Migrator, sql } from 'kysely'
import type { Driver } from './driver.js'
import { createTables } from './migrations/001-create-tables.js'
import { addSafePublishing } from './migrations/002-safe-publishing.js'
import { addApprovals } from './migrations/003-approvals.js'
import type { Db } from './tables.js'

/** A migration that has been released never changes. Add the next one below it. */
const migrations = (kind: Driver['kind']): Record<string, Migration> => ({
  '001-create-tables': { up: (db: Kysely<unknown>) => createTables(db as Db, kind) },
  '002-safe-publishing': { up: (db: Kysely<unknown>) => addSafePublishing(db as Db, kind) },
  '003-approvals': { up: (db: Kysely<unknown>) => addApprovals(db as Db, kind) },
})

async function currentSchema(db: Db): Promise<string> {
  const { rows } = await sql<{ name: string | null }>`select current_schema() as name`.execute(db)
  if (rows[0]?.name) return rows[0].name
  throw new Error('its search_path names no schema that exists')
}

async function migrateToLatest(db: Db, kind: Driver['kind']): Promise<void> {
  const { error } = await new Migrator({
    db,
    provider: { getMigrations: async () => migrations(kind) },
    migrationTableName: 'workbench_migrations',
    migrationLockTableName: 'workbench_migrations_lock',
    // Or another workbench's table, in another schema of the database, would pass for ours.
    migrationTableSchema: kind === 'postgres' ? await currentSchema(db) : undefined,
    // That driver has begun one.
    disableTransactions: kind === 'postgres',
  }).migrateToLatest()
  if (error instanceof Error && /previously executed migration .* is missing/.test(error.message)) {
    throw new Error('a newer workbench has used it. Upgrade unplugin-overrides-workbench.')
  }
  if (error) throw error
}

/** Brings the schema up to date, in one transaction. Instances that start together take turns. */
export const migrate = (driver: Driver): Promise<void> =>
  driver.migrateAlone((db) => migrateToLatest(db, driver.kind))

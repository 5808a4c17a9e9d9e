import { Kysely, PostgresDialect, PostgresIntrospector, type TableMetadata, sql } from 'kysely'
import pg from 'pg'
import type { Driver } from './driver.js'
import type { Db } from './tables.js'

/**
 * The migrator needs only names. Kysely's own query reads the columns of every schema, and fails if another
 * program drops a table meanwhile.
 */
async function ownTables(db: Db): Promise<TableMetadata[]> {
  const { rows } = await sql<TableMetadata>`
    select tablename as name, schemaname as schema from pg_tables where schemaname = current_schema()
  `.execute(db)
  return rows.map((table) => ({ ...table, isView: false, columns: [] }))
}

function connect(url: string, max: number): Db {
  // Times and counts are `bigint`, which pg gives as strings. They all fit a double.
  const types = new pg.TypeOverrides()
  types.setTypeParser(pg.types.builtins.INT8, Number)
  const pool = new pg.Pool({
    connectionString: url,
    max,
    types,
    application_name: 'unplugin-overrides-workbench',
    connectionTimeoutMillis: 10_000,
    keepAlive: true,
    // An instance that is cut off in the middle of a write must not hold the lock for ever.
    idle_in_transaction_session_timeout: 120_000,
  })
  // A lost connection also fails the query that meets it. Unheard, the event would end the process.
  pool.on('error', () => {})
  pool.on('connect', (client) => client.on('error', () => {}))
  const dialect = new PostgresDialect({ pool })
  dialect.createIntrospector = (db) =>
    Object.assign(new PostgresIntrospector(db), { getTables: () => ownTables(db) })
  return new Kysely({ dialect })
}

export function openPostgres(url: string): Driver {
  const reader = connect(url, 9)
  const writer = connect(url, 1)
  return {
    kind: 'postgres',
    reader,
    writer,
    now: () => sql`(extract(epoch from clock_timestamp()) * 1000)::bigint`,
    snapshot: (read) => reader.transaction().setIsolationLevel('repeatable read').execute(read),
    async close() {
      await Promise.all([reader.destroy(), writer.destroy()])
    },
  }
}

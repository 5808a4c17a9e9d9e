import {
  Kysely,
  PostgresAdapter,
  PostgresDialect,
  PostgresIntrospector,
  type TableMetadata,
  sql,
} from 'kysely'
import pg from 'pg'
import type { Deadlines, Driver } from './driver.js'
import { impatientClient } from './impatient-client.js'
import type { Db } from './tables.js'

/** A migration may build an index over a large fleet's history. */
const MIGRATION_MS = 10 * 60_000
const ASIDE = 'workbench aside'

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

/**
 * An instance that is cut off in the middle of a transaction must not hold its locks for ever. It is set for
 * each transaction, as PgBouncer refuses it at the start of a connection, and shares sessions between clients.
 */
const limitIdleTime = (db: Db) => sql`set local idle_in_transaction_session_timeout = 120000`.execute(db)

/** Waits for the others that do this job in this schema, until their transactions end. */
async function takeTurn(db: Db, job: string): Promise<void> {
  await limitIdleTime(db)
  await sql`select pg_advisory_xact_lock(hashtext(current_schema()), hashtext(${job}))`.execute(db)
}

/** Kysely's own lock belongs to the session. Behind PgBouncer, another session would be asked to release it. */
class UnlockedAdapter extends PostgresAdapter {
  override async acquireMigrationLock(): Promise<void> {}
  override async releaseMigrationLock(): Promise<void> {}
}

/** By hand, as Kysely's migrator does not take one of Kysely's own transactions. */
const migrateAlone = (writer: Db, migrate: (db: Db) => Promise<void>) =>
  writer.connection().execute(async (db) => {
    await sql`begin`.execute(db)
    try {
      await takeTurn(db, 'workbench migrations')
      await migrate(db)
      await sql`commit`.execute(db)
    } catch (error) {
      await sql`rollback`.execute(db)
      throw error
    }
  })

function connect(url: string, max: number, connectMs: number, answerMs: number): Db {
  // Times and counts are `bigint`, which pg gives as strings. They all fit a double.
  const types = new pg.TypeOverrides()
  types.setTypeParser(pg.types.builtins.INT8, Number)
  const pool = new pg.Pool({
    connectionString: url,
    max,
    types,
    application_name: 'unplugin-overrides-workbench',
    connectionTimeoutMillis: connectMs,
    Client: impatientClient(answerMs),
    keepAlive: true,
  })
  // A lost connection also fails the query that meets it. Unheard, the event would end the process.
  pool.on('error', () => {})
  pool.on('connect', (client) => client.on('error', () => {}))
  const dialect = new PostgresDialect({ pool })
  dialect.createAdapter = () => new UnlockedAdapter()
  dialect.createIntrospector = (db) =>
    Object.assign(new PostgresIntrospector(db), { getTables: () => ownTables(db) })
  return new Kysely({ dialect })
}

export function openPostgres(url: string, { read, write }: Deadlines): Driver {
  const reader = connect(url, 9, read, read)
  const writer = connect(url, 1, read, write)
  return {
    kind: 'postgres',
    reader,
    writer,
    now: () => sql`(extract(epoch from clock_timestamp()) * 1000)::bigint`,
    migrateAlone(migrate) {
      const migrator = connect(url, 1, read, MIGRATION_MS)
      return migrateAlone(migrator, migrate).finally(() => migrator.destroy())
    },
    beginWrite: limitIdleTime,
    aside: (change) =>
      reader.transaction().execute(async (db) => {
        await takeTurn(db, ASIDE)
        return change(db)
      }),
    holdOffAside: (db) => takeTurn(db, ASIDE),
    snapshot: (use) => reader.transaction().setIsolationLevel('repeatable read').execute(use),
    async close() {
      await Promise.all([reader.destroy(), writer.destroy()])
    },
  }
}

import { closeSync, mkdirSync, openSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { setTimeout as pause } from 'node:timers/promises'
import { Kysely, SqliteAdapter, type SqliteDatabase, SqliteDialect, SqliteDriver, sql } from 'kysely'
import Libsql from 'libsql'
import type { Deadlines, Driver } from './driver.js'
import type { Db } from './tables.js'

/** SQLite's own wait for a lock would block the event loop, and with it every script request. */
async function whenFree(waitMs: number, attempt: () => unknown): Promise<void> {
  for (const deadline = Date.now() + waitMs; ; await pause(1 + Math.random() * 10)) {
    try {
      attempt()
      return
    } catch (error) {
      if (!String((error as { code?: string }).code).startsWith('SQLITE_BUSY') || Date.now() > deadline)
        throw error
    }
  }
}

/** Without this, Kysely migrates SQLite outside a transaction, and a crash would leave half a schema. */
class TransactionalAdapter extends SqliteAdapter {
  override get supportsTransactionalDdl(): boolean {
    return true
  }
}

async function connect(file: string, role: 'reader' | 'writer', deadlines: Deadlines): Promise<Db> {
  const native = new Libsql(file)
  try {
    await whenFree(deadlines.write, () => native.exec('pragma journal_mode = wal'))
  } catch (error) {
    native.close()
    throw error
  }
  // `full` syncs the log at each commit, so an acknowledged write also survives a power cut.
  native.exec('pragma synchronous = full; pragma foreign_keys = on; pragma cache_size = -32000')
  // Or a deleted tenant's sources would stay in the file's free pages.
  native.exec('pragma secure_delete = on')
  // Readers meet a lock only for the moment that another process takes to recover the log.
  if (role === 'reader') native.exec('pragma query_only = on; pragma busy_timeout = 5000')

  const config = { database: native as unknown as SqliteDatabase }
  const dialect = new SqliteDialect(config)
  dialect.createAdapter = () => new TransactionalAdapter()
  if (role === 'writer') {
    // Through `exec`: a prepared statement that met a lock stays active, and makes the next commit fail.
    const beginTransaction = () => whenFree(deadlines.write, () => native.exec('begin immediate'))
    dialect.createDriver = () => Object.assign(new SqliteDriver(config), { beginTransaction })
  }
  return new Kysely({ dialect })
}

export async function openSqlite(path: string, deadlines: Deadlines): Promise<Driver> {
  const file = resolve(path)
  mkdirSync(dirname(file), { recursive: true })
  // Whoever can write this file can run code on customers' sites, so only its owner may.
  try {
    closeSync(openSync(file, 'wx', 0o600))
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error
  }
  const writer = await connect(file, 'writer', deadlines)
  const reader = await connect(file, 'reader', deadlines)
  return {
    kind: 'sqlite',
    reader,
    writer,
    now: () => sql.val(Date.now()),
    async migrateAlone(migrate) {
      // Kysely makes its own tables outside a transaction, where nothing else waits for another instance's lock.
      await sql`pragma busy_timeout = 5000`.execute(writer)
      await migrate(writer)
      await sql`pragma busy_timeout = 0`.execute(writer)
    },
    scrub: () => sql`pragma wal_checkpoint(truncate)`.execute(writer),
    async snapshot(read) {
      const own = await connect(file, 'reader', deadlines)
      try {
        return await own.transaction().execute(read)
      } finally {
        await own.destroy()
      }
    },
    async close() {
      await reader.destroy()
      await writer.destroy()
    },
  }
}

import type { Expression } from 'kysely'
import type { Db } from './tables.js'

/** How long to wait for the database, in milliseconds. */
export interface Deadlines {
  read: number
  /** A write may have to wait for a fleet job's, on any instance. */
  write: number
}

/** What differs between the two databases. */
export interface Driver {
  kind: 'sqlite' | 'postgres'
  /** Sees only what is committed, and never waits for a writer. */
  reader: Db
  writer: Db
  /** Milliseconds, by the clock of the database's machine, which all instances share. */
  now(): Expression<number>
  /** Gives `migrate` a connection on which no other instance's migration can get in its way. */
  migrateAlone(migrate: (db: Db) => Promise<void>): Promise<void>
  /** The first thing that a write's transaction does. */
  beginWrite?(db: Db): Promise<unknown>
  /** A transaction that takes turns with others of its kind, and not with writes. SQLite has none. */
  aside?<Result>(change: (db: Db) => Promise<Result>): Promise<Result>
  /** Makes a write wait for those transactions, and them for it. */
  holdOffAside?(db: Db): Promise<void>
  /** Takes what was deleted out of the database's own files, where that is in our hands. */
  scrub?(): Promise<unknown>
  /** Every query in `read` sees the same moment. */
  snapshot<Result>(read: (db: Db) => Promise<Result>): Promise<Result>
  close(): Promise<void>
}

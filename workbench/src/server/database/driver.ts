import type { Expression } from 'kysely'
import type { Db } from './tables.js'

/** What differs between the two databases. */
export interface Driver {
  kind: 'sqlite' | 'postgres'
  /** Sees only what is committed, and never waits for a writer. */
  reader: Db
  writer: Db
  /** Milliseconds, by the clock of the database's machine, which all instances share. */
  now(): Expression<number>
  /** Every query in `read` sees the same moment. */
  snapshot<Result>(read: (db: Db) => Promise<Result>): Promise<Result>
  close(): Promise<void>
}

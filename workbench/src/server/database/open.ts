import { sql } from 'kysely'
import { DEFAULTS } from '../options.js'
import { createQueue } from '../queue.js'
import { Refusal } from '../refusal.js'
import type { Deadlines, Driver } from './driver.js'
import { migrate } from './migrate.js'
import type { Db, StateRow } from './tables.js'

export interface Write {
  db: Db
  /** Later than that of every earlier write. */
  now: number
  state: StateRow
  /** Tells every instance that its cached scripts are out of date, once this write commits. */
  scriptsChanged(): void
  /** From here to its end, no `writeAside` overlaps this write. */
  holdOffAside(): Promise<void>
}

export type Writer = <Result>(change: (write: Write) => Promise<Result>) => Promise<Result>

export interface Database {
  /** For reading. */
  db: Db
  /**
   * One transaction, which no other write on any instance overlaps. Writes come at the pace of people, so
   * one lock costs little, and it gives the whole fleet one history to roll back along.
   */
  write: Writer
  /** For visitors' reports. It leaves the lock and the clock of `write` alone, and may change nothing else. */
  writeAside<Result>(change: (db: Db) => Promise<Result>): Promise<Result>
  /** To follow a write that erases something. */
  scrub(): Promise<unknown>
  snapshot: Driver['snapshot']
  /** Hears of this instance's own writes. */
  onScriptsChanged(listener: () => void): void
  close(): Promise<void>
}

export const isPostgres = (location: string) => /^postgres(ql)?:\/\//i.test(location)

/** The location without any password. */
export const describeDatabase = (location: string) =>
  location.includes('://') ? location.replace(/:\/\/.*@/, '://').replace(/\?.*/, '') : location

export const readState = (db: Db) => db.selectFrom('state').selectAll().executeTakeFirstOrThrow()

async function connect(location: string, deadlines: Deadlines): Promise<Driver> {
  if (isPostgres(location)) return (await import('./postgres.js')).openPostgres(location, deadlines)
  if (location.includes('://') || location === ':memory:' || !location)
    throw new Error('give the path of a SQLite file, or a postgres:// URL')
  return (await import('./sqlite.js')).openSqlite(location, deadlines)
}

async function connectAndMigrate(location: string, deadlines: Deadlines): Promise<Driver> {
  let driver: Driver | undefined
  try {
    driver = await connect(location, deadlines)
    await migrate(driver)
    return driver
  } catch (error) {
    await driver?.close()
    const { message, code } = error as NodeJS.ErrnoException
    throw new Refusal(
      'unavailable',
      `Cannot open the database ${describeDatabase(location)}: ${message || code}`,
    )
  }
}

/** Opens a SQLite file or a PostgreSQL URL, and brings its schema up to date. */
export async function openDatabase(
  location: string,
  timeoutSeconds: number = DEFAULTS.databaseTimeout,
): Promise<Database> {
  const deadlines = { read: timeoutSeconds * 1000, write: timeoutSeconds * 3000 }
  const driver = await connectAndMigrate(location, deadlines)
  const queue = createQueue()
  const error = () =>
    new Refusal('unavailable', 'The database is busy or out of reach. Try again in a few seconds.')
  const inTurn = <Result>(task: () => Promise<Result>) => queue(task, { ms: deadlines.write, error })
  const listeners: (() => void)[] = []

  const write: Writer = (change) =>
    inTurn(async () => {
      let changed = false
      const result = await driver.writer.transaction().execute(async (db) => {
        await driver.beginWrite?.(db)
        const time = driver.now()
        const state = await db
          .updateTable('state')
          .set({ clock: sql`case when clock < ${time} then ${time} else clock + 1 end` })
          .returningAll()
          .executeTakeFirstOrThrow()
        const value = await change({
          db,
          now: state.clock,
          state,
          scriptsChanged: () => (changed = true),
          holdOffAside: async () => driver.holdOffAside?.(db),
        })
        if (changed)
          await db
            .updateTable('state')
            .set({ scripts_changed: sql`clock` })
            .execute()
        return value
      })
      if (changed) for (const listener of listeners) listener()
      return result
    })

  return {
    db: driver.reader,
    write,
    writeAside: driver.aside ?? ((change) => inTurn(() => driver.writer.transaction().execute(change))),
    scrub: () => queue(async () => driver.scrub?.()),
    snapshot: driver.snapshot,
    onScriptsChanged: (listener) => void listeners.push(listener),
    close: () => queue(driver.close),
  }
}

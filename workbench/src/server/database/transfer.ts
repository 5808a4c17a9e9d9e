/**
 * An export is lines of JSON: a header, one line for each row, and a last line with the count and a checksum.
 * It holds values alone, so either database reads what the other wrote.
 */
import { createHash } from 'node:crypto'
import { type Kysely, sql } from 'kysely'
import { Refusal } from '../refusal.js'
import { type Database, readState } from './open.js'
import type { Db, StateRow, Tables } from './tables.js'

const KIND = 'unplugin-overrides-workbench'
/** A migration that changes the tables raises this, and teaches `importAll` the earlier formats. */
const FORMAT = 3
/** Each earlier format lacks only tables that may be empty, and columns that may be null. */
const READABLE: unknown[] = [1, 2, FORMAT]

/** Each table's key, in an order that puts a row after those that it refers to. */
const KEYS: Record<keyof Tables, string[]> = {
  state: ['id'],
  blobs: ['hash'],
  trees: ['hash'],
  releases: ['id'],
  tenants: ['id'],
  tokens: ['id'],
  jobs: ['id'],
  job_items: ['job', 'tenant'],
  job_inputs: ['job', 'tenant'],
  revisions: ['tenant', 'number'],
  publications: ['tenant', 'time'],
  builds: ['tenant', 'release', 'since'],
  assets: ['name', 'script'],
  pruned_releases: ['id'],
  rollouts: ['tenant', 'started'],
  rollout_builds: ['tenant', 'rollout', 'release', 'revision'],
  reviews: ['tenant', 'number'],
  links: ['id'],
  health: ['tenant', 'release', 'revision'],
  health_counts: ['tenant', 'release', 'revision', 'time'],
  health_errors: ['tenant', 'release', 'revision', 'hash'],
  webhooks: ['id'],
  resolutions: ['key', 'tenant'],
  verifications: ['tenant', 'release'],
}

type Row = Record<string, unknown>
const untyped = (db: Db) => db as unknown as Kysely<Record<string, Row>>

async function* rowsOf(db: Db, table: string, key: string[]): AsyncGenerator<Row> {
  const size = table === 'blobs' ? 50 : 1000
  const columns = sql.join(key.map((column) => sql.ref(column)))
  let last: Row | undefined
  do {
    let query = untyped(db).selectFrom(table).selectAll().orderBy(columns).limit(size)
    if (last)
      query = query.where(sql<boolean>`(${columns}) > (${sql.join(key.map((column) => last![column]))})`)
    const rows = await query.execute()
    yield* rows
    last = rows[size - 1]
  } while (last)
}

/** Gives `consume` the lines of one moment, while the server carries on. Resolves to the number of rows. */
export const exportAll = (database: Database, consume: (lines: AsyncIterable<string>) => Promise<void>) =>
  database.snapshot(async (db) => {
    let rows = 0
    async function* lines() {
      const checksum = createHash('sha256')
      yield `${JSON.stringify({ kind: KIND, format: FORMAT })}\n`
      for (const [table, key] of Object.entries(KEYS)) {
        for await (const row of rowsOf(db, table, key)) {
          const line = JSON.stringify({ table, row })
          checksum.update(line)
          rows++
          yield `${line}\n`
        }
      }
      yield `${JSON.stringify({ rows, sha256: checksum.digest('hex') })}\n`
    }
    await consume(lines())
    return rows
  })

const damaged = (reason: string) => new Refusal('invalid', `${reason} Nothing was imported.`)

function parseLine(line: string): Row | undefined {
  try {
    return Object(JSON.parse(line))
  } catch {
    return undefined
  }
}

/** The rows of an export. It throws at the end if any is missing or altered. */
async function* readExport(
  lines: AsyncIterable<string>,
): AsyncGenerator<{ table: string; row: Row; size: number }> {
  const checksum = createHash('sha256')
  let number = 0
  for await (const line of lines) {
    const value = parseLine(number++ ? line : line.replace(/^\uFEFF/, ''))
    if (number === 1) {
      if (value?.kind !== KIND) throw damaged('This is not a workbench export in UTF-8.')
      if (!READABLE.includes(value.format))
        throw damaged(`The export has format ${value.format}. Upgrade the workbench.`)
    } else if (value?.sha256) {
      if (value.sha256 !== checksum.digest('hex')) throw damaged('The export does not match its checksum.')
      return
    } else if (typeof value?.table === 'string' && Object.hasOwn(KEYS, value.table) && value.row) {
      checksum.update(line)
      yield { table: value.table, row: value.row as Row, size: line.length }
    } else throw damaged(`Line ${number} of the export is damaged or cut short.`)
  }
  throw damaged('The export is cut short.')
}

/** All or nothing, into a database that holds nothing but, at most, its own tokens. */
export const importAll = (database: Database, lines: AsyncIterable<string>): Promise<number> =>
  database.write(async ({ db, now, scriptsChanged }) => {
    for (const table of ['tenants', 'releases', 'jobs'] as const) {
      if (await db.selectFrom(table).select('id').limit(1).executeTakeFirst())
        throw new Refusal('conflict', `The database already has ${table}. Import into a new one.`)
    }

    let count = 0
    let batch = { table: '', rows: [] as Row[], size: 0 }
    async function flush(table: string): Promise<void> {
      try {
        if (batch.rows.length) await untyped(db).insertInto(batch.table).values(batch.rows).execute()
      } catch (error) {
        throw damaged(`The database refused the export's ${batch.table}: ${(error as Error).message}.`)
      }
      batch = { table, rows: [], size: 0 }
    }
    for await (const { table, row, size } of readExport(lines)) {
      count++
      if (table === 'state') {
        const { clock, enabled } = row as unknown as StateRow
        await db
          .updateTable('state')
          .set({ clock: Math.max(clock, now), enabled })
          .execute()
        continue
      }
      if (table !== batch.table || batch.rows.length >= 500 || batch.size > 4_000_000) await flush(table)
      batch.rows.push(row)
      batch.size += size
    }
    await flush('')
    await db
      .updateTable('state')
      .set({ releases_changed: (await readState(db)).clock })
      .execute()
    scriptsChanged()
    return count
  })

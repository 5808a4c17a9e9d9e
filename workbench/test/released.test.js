/** What released versions stored. Each fixture is an export that such a version wrote. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Migrator } from 'kysely'
import { describe, expect, it } from 'vitest'
import { createTables } from '../src/server/database/migrations/001-create-tables.ts'
import { addSafePublishing } from '../src/server/database/migrations/002-safe-publishing.ts'
import { openPostgres } from '../src/server/database/postgres.ts'
import { openSqlite } from '../src/server/database/sqlite.ts'
import { databases, sqlite } from './support/databases.js'
import { cli, createDatabase, openWorkbench } from './support/server.js'

const RELEASED = Object.entries({
  '001-create-tables': createTables,
  '002-safe-publishing': addSafePublishing,
})

const fixture = (version) => join(import.meta.dirname, `fixtures/format-${version}.ndjson`)
const rowsOf = (version) =>
  readFileSync(fixture(version), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .filter(({ table }) => table)

/** A database with that version's schema, and the fixture's rows. */
async function fillAsReleased(kind, location, version) {
  const driver = await (kind === sqlite ? openSqlite : openPostgres)(location, {
    read: 60_000,
    write: 60_000,
  })
  const db = driver.writer
  const migrations = RELEASED.slice(0, version).map(([name, up]) => [
    name,
    { up: (on) => up(on, driver.kind) },
  ])
  const { error } = await new Migrator({
    db,
    provider: { getMigrations: async () => Object.fromEntries(migrations) },
    migrationTableName: 'workbench_migrations',
    migrationLockTableName: 'workbench_migrations_lock',
    migrationTableSchema:
      kind === sqlite ? undefined : new URL(location).searchParams.get('application_name'),
  }).migrateToLatest()
  if (error) throw error
  await db.deleteFrom('state').execute()
  for (const { table, row } of rowsOf(version)) await db.insertInto(table).values(row).execute()
  await driver.close()
}

const importExport = async (_kind, location, version) =>
  expect(await cli({}, 'import', fixture(version), '--database', location)).toMatchObject({ code: 0 })

const SOURCES = [
  ['a database', fillAsReleased],
  ['an export', importExport],
]

describe.each(databases)('on $name', (kind) => {
  async function open(fill, version) {
    const database = await createDatabase(kind)
    await fill(kind, database, version)
    const server = await openWorkbench(kind, undefined, { database })
    // The clock moves on, and reports are forgotten after a week.
    for (const { table, row } of rowsOf(version).filter((line) => !/^(?:state|health)/.test(line.table))) {
      const stored = await kind.query(database, `select * from ${table}`)
      const asText = (values) => Object.keys(row).map((column) => String(values[column]))
      expect(stored.map(asText)).toContainEqual(asText(row))
    }
    return {
      ...server,
      textOf: async (release) => (await fetch(server.client.scriptUrl('acme', release))).text(),
    }
  }

  it.each(SOURCES)('opens %s of version 1 whole, and rolls it back', async (_, fill) => {
    const { client, run, textOf } = await open(fill, 1)
    expect(await textOf('r2')).toContain('Second')
    expect((await client.state('acme')).draft).toMatchObject({ revision: 2, check: { status: 'fine' } })
    await run({ kind: 'rollback', to: (await client.revision('acme', 2)).time })
    expect(await textOf('r2')).toContain('First')
  })

  it.each(SOURCES)(
    'opens %s of version 2 whole, with its review, its rollout and its link',
    async (_, fill) => {
      const { client, run, textOf } = await open(fill, 2)
      const { review, rollout, release } = await client.standing('acme')
      expect([review, rollout]).toMatchObject([
        { status: 'open', revision: 3, author: 'Eve' },
        { status: 'running', revision: 2, percent: 10 },
      ])
      expect((await client.links('acme')).items).toMatchObject([{ revision: 3, revoked: null }])
      expect(await textOf(release)).toMatch(/Second[^]*First/)

      const { ended } = await client.seeing({ review: review.id, rollout }).publish('acme', { revision: 3 })
      expect(ended).toMatchObject([{ kind: 'rollout', revision: 2 }])
      expect((await run({ kind: 'upgrade' })).counts).toEqual({ changed: 1 })
      expect(await textOf(release)).toMatch(/^(?=[^]*New card)(?=[^]*Third)/)
    },
  )
})

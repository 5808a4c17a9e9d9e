/** The only code that deletes what tenants have stored. */
import { sql } from 'kysely'
import type { Prune, Pruned, Tenant } from '../../api-types.js'
import { batches } from '../database/batches.js'
import type { Database, Write } from '../database/open.js'
import type { Db } from '../database/tables.js'
import { HEALTH } from '../health/limits.js'
import { failAbandonedJobs } from '../jobs/records.js'
import { Refusal } from '../refusal.js'
import { loadAges, toRelease } from './releases.js'
import { getTenant } from './tenants.js'
import { loadEntries } from './trees.js'

const OF_RELEASE = [
  'builds',
  'rollout_builds',
  'health',
  'health_counts',
  'health_errors',
  'verifications',
] as const
const OF_TENANT = [
  ...OF_RELEASE,
  'rollouts',
  'reviews',
  'links',
  'webhooks',
  'resolutions',
  'tokens',
  'publications',
  'revisions',
  'job_items',
  'job_inputs',
] as const

type Column = `${string}.${string}`
const TREE_COLUMNS: Column[] = [
  'tenants.draft_tree',
  'tenants.published_tree',
  'revisions.tree',
  'publications.tree',
  'rollouts.tree',
  'job_inputs.draft_tree',
  'job_inputs.published_tree',
]
const SCRIPT_COLUMNS: Column[] = ['builds.script', 'rollout_builds.script']
const BLOB_COLUMNS: Column[] = [
  ...SCRIPT_COLUMNS,
  'assets.blob',
  'releases.manifest',
  'releases.types',
  'pruned_releases.manifest',
]
const WRITTEN_FOR_COLUMNS: Column[] = [
  'tenants.written_for',
  'publications.written_for',
  'rollouts.written_for',
]

/** The values of a column that none of the others has. */
async function unused(db: Db, column: Column, others: Column[]): Promise<string[]> {
  const select = (name: Column) =>
    sql`select ${sql.ref(name)} as value from ${sql.table(name.split('.')[0]!)}`
  const { rows } = await sql<{
    value: string
  }>`${sql.join([column, ...others].map(select), sql` except `)}`.execute(db)
  return rows.map(({ value }) => value)
}

/** Content is shared between tenants, so it goes only when nothing refers to it. That also clears what failed jobs left. */
async function sweep(db: Db): Promise<void> {
  for await (const ids of batches(await unused(db, 'pruned_releases.id', WRITTEN_FOR_COLUMNS)))
    await db.deleteFrom('pruned_releases').where('id', 'in', ids).execute()
  for await (const hashes of batches(await unused(db, 'trees.hash', TREE_COLUMNS)))
    await db.deleteFrom('trees').where('hash', 'in', hashes).execute()
  for await (const hashes of batches(await unused(db, 'assets.script', SCRIPT_COLUMNS)))
    await db.deleteFrom('assets').where('script', 'in', hashes).execute()

  const blobs = new Set(await unused(db, 'blobs.hash', BLOB_COLUMNS))
  for await (const hashes of batches(await unused(db, 'trees.hash', []))) {
    const entriesOf = await loadEntries(db, hashes)
    for (const [, blob] of hashes.flatMap(entriesOf)) blobs.delete(blob)
  }
  for await (const hashes of batches([...blobs]))
    await db.deleteFrom('blobs').where('hash', 'in', hashes).execute()
}

async function erase<Result>(database: Database, remove: (write: Write) => Promise<Result>): Promise<Result> {
  await failAbandonedJobs(database)
  const result = await database.write(async (write) => {
    // A job stores content well before it refers to it.
    const job = await write.db
      .selectFrom('jobs')
      .select('id')
      .where('status', '=', 'running')
      .executeTakeFirst()
    if (job) throw new Refusal('conflict', `Job ${job.id} is running. Try again when it has ended.`)
    // Reports are written without the lock, and refer to tenants and releases.
    await write.holdOffAside()
    const removed = await remove(write)
    await sweep(write.db)
    write.scriptsChanged()
    return removed
  })
  await database.scrub()
  return result
}

export const eraseTenant = (database: Database, id: string): Promise<Tenant> =>
  erase(database, async ({ db }) => {
    const tenant = await getTenant(db, id)
    for (const table of OF_TENANT) await db.deleteFrom(table).where('tenant', '=', id).execute()
    await db.deleteFrom('tenants').where('id', '=', id).execute()
    return tenant
  })

async function chooseReleases(db: Db, { keep, force }: Prune) {
  const all = await db.selectFrom('releases').selectAll().orderBy('uploaded', 'desc').execute()
  const older = all.slice(keep)
  const counts = await db
    .selectFrom('health_counts')
    .select(({ fn }) => ['release', fn.sum<number>('reports').as('reports')])
    .where('time', '>', Date.now() - HEALTH.keptMs)
    .groupBy('release')
    .execute()
  const reported = counts.filter(
    ({ release, reports }) => reports > 0 && older.some(({ id }) => id === release),
  )
  const stays = ({ id }: { id: string }) =>
    !force &&
    reported.some(({ release, reports }) => release === id && reports >= HEALTH.reportsOfReleaseInUse)
  const rows = older.filter((row) => !stays(row))
  const ages = await loadAges(db)
  const pruned: Pruned = {
    releases: rows.map((row) => toRelease(row, ages)),
    inUse: older.filter(stays).map((row) => toRelease(row, ages)),
    reports: Object.fromEntries(reported.map(({ release, reports }) => [release, reports])),
  }
  return { rows, pruned }
}

export async function pruneReleases(database: Database, prune: Prune): Promise<Pruned> {
  if (prune.dryRun) return (await chooseReleases(database.db, prune)).pruned
  return erase(database, async ({ db, now }) => {
    const { rows, pruned } = await chooseReleases(db, prune)
    for (const { id, manifest } of rows) {
      for (const table of OF_RELEASE) await db.deleteFrom(table).where('release', '=', id).execute()
      await db.updateTable('reviews').set({ release: null }).where('release', '=', id).execute()
      await db.deleteFrom('releases').where('id', '=', id).execute()
      await db
        .insertInto('pruned_releases')
        .values({ id, manifest })
        .onConflict((conflict) => conflict.doNothing())
        .execute()
    }
    await db.updateTable('state').set({ releases_changed: now }).execute()
    return pruned
  })
}

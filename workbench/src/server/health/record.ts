/** Writes a batch of reports. */
import { sql } from 'kysely'
import { batches } from '../database/batches.js'
import type { Db, HealthErrorRow, HealthRow, Version } from '../database/tables.js'
import { type Tally, versionKey } from './batch.js'
import { type ErrorCounts, countError } from './error-counts.js'
import { HEALTH } from './limits.js'
import { judge } from './verdicts.js'

const KEY = ['tenant', 'release', 'revision'] as const
/** A version that fails, recovers and fails again is not announced each time. */
const QUIET_MS = 60 * 60_000

const versionOf = ({ tenant, release, revision }: Version): Version => ({ tenant, release, revision })

const among = (versions: Version[]) =>
  sql<boolean>`(${sql.join(
    versions.map(
      ({ tenant, release, revision }) =>
        sql`tenant = ${tenant} and release = ${release} and revision = ${revision}`,
    ),
    sql` or `,
  )})`

/** Leaves out the versions that no page can have: made up, long gone, or of a tenant that was erased. */
async function onlyServed(db: Db, tallies: Tally[], now: number): Promise<Tally[]> {
  const tenants = tallies.map(({ tenant }) => tenant)
  const releases = tallies.map(({ release }) => release)
  const recent = now - HEALTH.lateMs
  const stable = db
    .selectFrom('builds')
    .select(['tenant', 'release', sql<number>`coalesce(serving, 0)`.as('revision')])
    .where('tenant', 'in', tenants)
    .where('release', 'in', releases)
    .where((where) => where('until', 'is', null).or('until', '>', recent))
  const candidates = db
    .selectFrom('rollout_builds as b')
    .innerJoin('rollouts as r', (join) =>
      join.onRef('r.tenant', '=', 'b.tenant').onRef('r.started', '=', 'b.rollout'),
    )
    .select(['b.tenant', 'b.release', 'b.revision'])
    .where('b.tenant', 'in', tenants)
    .where((where) => where('ended', 'is', null).or('ended', '>', recent))
  const served = new Set((await stable.unionAll(candidates).execute()).map(versionKey))
  const known = async (table: 'tenants' | 'releases', ids: string[]) =>
    new Set((await db.selectFrom(table).select('id').where('id', 'in', ids).execute()).map(({ id }) => id))
  const [knownTenants, knownReleases] = [await known('tenants', tenants), await known('releases', releases)]
  return tallies.filter((tally) =>
    tally.revision === 0
      ? knownTenants.has(tally.tenant) && knownReleases.has(tally.release)
      : served.has(versionKey(tally)),
  )
}

async function addCounts(db: Db, tallies: Tally[], now: number): Promise<void> {
  const time = now - (now % HEALTH.periodMs)
  const sum = (name: string) =>
    sql<number>`coalesce(${sql.ref(`health_counts.${name}`)}, 0) + ${sql.ref(`excluded.${name}`)}`
  await db
    .insertInto('health_counts')
    .values(
      tallies.map(({ loads, reports, failures, keyed, keyless, ...rest }) => ({
        ...versionOf(rest),
        time,
        loads: Math.round(loads),
        reports,
        failures,
        keyed,
        keyless,
      })),
    )
    .onConflict((conflict) =>
      conflict.columns([...KEY, 'time']).doUpdateSet({
        loads: sum('loads'),
        reports: sum('reports'),
        failures: sum('failures'),
        keyed: sum('keyed'),
        keyless: sum('keyless'),
      }),
    )
    .execute()
}

async function addErrors(db: Db, tallies: Tally[], now: number): Promise<void> {
  if (!tallies.length) return
  const stored = await db.selectFrom('health_errors').selectAll().where(among(tallies)).execute()
  const rows: HealthErrorRow[] = []
  for (const tally of tallies) {
    const own = stored.filter((row) => versionKey(row) === versionKey(tally))
    const before: ErrorCounts = new Map(
      own.map((row) => [row.hash, { ...row, frames: JSON.parse(row.frames), inherited: row.inherited ?? 0 }]),
    )
    const after = new Map(before)
    for (const [hash, error] of tally.errors) countError(after, hash, error)
    for (const [hash, error] of after) {
      const { message, frames, count, inherited } = error
      if (error !== before.get(hash))
        rows.push({
          ...versionOf(tally),
          hash,
          message,
          frames: JSON.stringify(frames),
          count,
          inherited,
          time: now,
        })
    }
    const gone = [...before.keys()].filter((hash) => !after.has(hash))
    if (gone.length)
      await db
        .deleteFrom('health_errors')
        .where(among([tally]))
        .where('hash', 'in', gone)
        .execute()
  }
  for await (const batch of batches(rows)) {
    await db
      .insertInto('health_errors')
      .values(batch)
      .onConflict((conflict) =>
        conflict.columns([...KEY, 'hash']).doUpdateSet(({ ref }) => ({
          count: ref('excluded.count'),
          inherited: ref('excluded.inherited'),
          time: now,
        })),
      )
      .execute()
  }
}

/** Gives the versions that have started to fail. */
async function updateVerdicts(db: Db, tallies: Tally[], now: number): Promise<Version[]> {
  const stored = await db.selectFrom('health').selectAll().where(among(tallies)).execute()
  const verdicts = new Map(stored.map((row) => [versionKey(row), row]))
  const started: Version[] = []
  const rows = tallies.map((tally): HealthRow => {
    const before = verdicts.get(versionKey(tally))
    const verdict = judge(before, tally, now)
    const announced = before?.announced ?? null
    const isNews =
      verdict.failing_since !== null && !before?.failing_since && now - (announced ?? 0) > QUIET_MS
    if (isNews) started.push(versionOf(tally))
    return { ...versionOf(tally), ...verdict, announced: isNews ? now : announced, time: now }
  })
  const changing = ['reports', 'failures', 'failing_since', 'announced', 'time'] as const
  await db
    .insertInto('health')
    .values(rows)
    .onConflict((conflict) =>
      conflict
        .columns(KEY)
        .doUpdateSet(({ ref }) =>
          Object.fromEntries(changing.map((name) => [name, ref(`excluded.${name}`)])),
        ),
    )
    .execute()
  return started
}

/** Gives the versions that have started to fail. */
export async function recordTallies(db: Db, all: Tally[], now: number): Promise<Version[]> {
  const started: Version[] = []
  for await (const batch of batches(all, 50)) {
    const tallies = await onlyServed(db, batch, now)
    if (!tallies.length) continue
    await addCounts(db, tallies, now)
    await addErrors(
      db,
      tallies.filter(({ errors }) => errors.size),
      now,
    )
    started.push(...(await updateVerdicts(db, tallies, now)))
  }
  return started
}

export async function forgetOldReports(db: Db, now: number): Promise<void> {
  for (const table of ['health', 'health_counts', 'health_errors'] as const)
    await db
      .deleteFrom(table)
      .where('time', '<', now - HEALTH.keptMs)
      .execute()
}

/** A rollout is a second set of builds beside the stable ones. Only finishing it makes a publication. */
import type { Page, Rollout } from '../../api-types.js'
import { batches } from '../database/batches.js'
import type { Database, Write } from '../database/open.js'
import type { Db, RolloutBuildRow, RolloutRow } from '../database/tables.js'
import { Refusal } from '../refusal.js'
import type { Build } from './builds.js'
import { type PageRequest, iso, isoOrNull, toPage } from './pages.js'
import { requireTenant, touchTenant } from './tenants.js'

export const toRollout = ({
  revision,
  percent,
  status,
  author,
  started,
  ended,
  reason,
  closer,
}: RolloutRow): Rollout => ({
  revision,
  percent,
  status,
  author,
  started: iso(started),
  ended: isoOrNull(ended),
  reason,
  closer,
})

/** What a job does to a tenant's running rollout. */
export interface RolloutChange {
  running: RolloutRow
  /** It ends, for this reason. */
  abort?: string
  /** A job has rewritten its sources. */
  rewritten?: { revision: number; tree: string }
  builds?: Build[]
}

export async function runningRollouts(db: Db, tenants: string[]): Promise<Map<string, RolloutRow>> {
  const running = new Map<string, RolloutRow>()
  for await (const batch of batches(tenants)) {
    const query = db
      .selectFrom('rollouts')
      .selectAll()
      .where('ended', 'is', null)
      .where('tenant', 'in', batch)
    for (const row of await query.execute()) running.set(row.tenant, row)
  }
  return running
}

export const runningRollout = async (db: Db, tenant: string) =>
  (await runningRollouts(db, [tenant])).get(tenant)

export async function listRollouts(
  db: Db,
  tenant: string,
  { after, limit }: PageRequest<number>,
): Promise<Page<Rollout>> {
  const rows = await db
    .selectFrom('rollouts')
    .selectAll()
    .where('tenant', '=', tenant)
    .$if(after !== undefined, (query) => query.where('started', '<', after!))
    .orderBy('started', 'desc')
    .limit(limit + 1)
    .execute()
  return toPage(rows, limit, (row) => row.started, toRollout)
}

/** The running one, or one that was stopped and that nothing has been published after. */
export async function latestRollout(db: Db, tenant: string): Promise<Rollout | null> {
  const [last] = (await listRollouts(db, tenant, { limit: 1 })).items
  if (!last?.ended) return last ?? null
  const since = db.selectFrom('publications').select('time').where('tenant', '=', tenant)
  return (await since.where('time', '>=', Date.parse(last.ended)).limit(1).executeTakeFirst()) ? null : last
}

/** Oldest revision first. */
export const loadRolloutBuilds = (db: Db, { tenant, started }: RolloutRow): Promise<RolloutBuildRow[]> =>
  db
    .selectFrom('rollout_builds')
    .selectAll()
    .where((where) => where.and({ tenant, rollout: started }))
    .orderBy('revision')
    .execute()

async function touch(write: Write, tenant: string): Promise<void> {
  await touchTenant(write, tenant)
  write.scriptsChanged()
}

export async function updateRollout(
  write: Write,
  row: RolloutRow,
  values: Partial<RolloutRow>,
): Promise<RolloutRow> {
  const { tenant, started } = row
  await write.db
    .updateTable('rollouts')
    .set(values)
    .where((where) => where.and({ tenant, started }))
    .execute()
  await touch(write, tenant)
  return { ...row, ...values }
}

export const endRollout = (
  write: Write,
  row: RolloutRow,
  ending: Pick<RolloutRow, 'status' | 'closer'> & { reason: string },
) => updateRollout(write, row, { ...ending, ended: write.now })

async function storeRolloutBuilds(
  write: Write,
  { tenant, started }: RolloutRow,
  builds: Build[],
): Promise<void> {
  for (const { release, revision, status, modules, script } of builds) {
    const result = { status, modules, script: status === 'broken' ? null : script }
    await write.db
      .insertInto('rollout_builds')
      .values({ tenant, rollout: started, release, revision: revision!, ...result })
      // A script that has been served stays as it is, as immutable URLs lead to it.
      .onConflict((conflict) =>
        conflict
          .columns(['tenant', 'rollout', 'release', 'revision'])
          .doUpdateSet(result)
          .where('rollout_builds.status', '=', 'broken'),
      )
      .execute()
  }
  await touch(write, tenant)
}

export async function startRollout(
  write: Write,
  values: Pick<RolloutRow, 'tenant' | 'revision' | 'tree' | 'written_for' | 'percent' | 'author'>,
  builds: Build[],
): Promise<RolloutRow> {
  const row: RolloutRow = {
    ...values,
    started: write.now,
    revised: write.now,
    status: 'running',
    ended: null,
    reason: null,
    closer: null,
  }
  await write.db.insertInto('rollouts').values(row).execute()
  await storeRolloutBuilds(write, row, builds)
  return row
}

export async function applyRolloutChange(
  write: Write,
  { running, abort, rewritten, builds }: RolloutChange,
  { author, job }: { author: string; job: number | null },
): Promise<void> {
  if (abort)
    await endRollout(write, running, {
      status: 'aborted',
      closer: author,
      reason: `${abort} ${author} ran it, as job ${job}.`,
    })
  if (rewritten) await updateRollout(write, running, { ...rewritten, revised: write.now })
  if (builds) await storeRolloutBuilds(write, running, builds)
}

export const abortRollout = (database: Database, tenant: string, author: string): Promise<Rollout> =>
  database.write(async (write) => {
    await requireTenant(write.db, tenant)
    const running = await runningRollout(write.db, tenant)
    if (!running) throw new Refusal('conflict', `"${tenant}" has no rollout that is running.`)
    return toRollout(
      await endRollout(write, running, {
        status: 'aborted',
        closer: author,
        reason: `${author} aborted it.`,
      }),
    )
  })

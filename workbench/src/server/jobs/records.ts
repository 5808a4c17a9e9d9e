import type { Job, JobItem, Outcome, Page } from '../../api-types.js'
import type { Database } from '../database/open.js'
import type { Db, JobRow } from '../database/tables.js'
import { Refusal } from '../refusal.js'
import { type PageRequest, iso, toPage } from '../store/pages.js'

const DAY_MS = 24 * 60 * 60 * 1000
export const HEARTBEAT_MS = 500
const SILENCE_MS = 15_000

export const INTERRUPTED = 'The server stopped before the job ended. Nothing was changed, so run it again.'

export const toJob = (row: JobRow): Job => ({
  id: row.id,
  kind: row.kind,
  status: row.status,
  dryRun: row.dry_run === 1,
  release: row.release,
  message: row.message,
  author: row.author,
  created: iso(row.created),
  finished: row.finished === null ? null : iso(row.finished),
  progress: { done: row.done, total: row.total },
  counts: JSON.parse(row.counts),
  error: row.error,
  ...(row.ends !== null && { ends: JSON.parse(row.ends) }),
})

export async function requireJob(db: Db, id: number): Promise<JobRow> {
  const row = await db.selectFrom('jobs').selectAll().where('id', '=', id).executeTakeFirst()
  if (!row) throw new Refusal('not_found', `There is no job ${id}.`)
  return row
}

export type NewJob = Pick<
  JobRow,
  'kind' | 'status' | 'dry_run' | 'release' | 'message' | 'author' | 'approved'
>

export const insertJob = (database: Database, job: NewJob): Promise<JobRow> =>
  database.write(async ({ db, now }) => {
    const dryRun = job.approved === null ? undefined : await requireJob(db, job.approved)
    if (dryRun && !(dryRun.dry_run && dryRun.kind === job.kind && dryRun.status === 'done'))
      throw new Refusal(
        'conflict',
        `Job ${dryRun.id} is not a finished dry run of the kind "${job.kind}". Make one, and name that.`,
      )

    // A fleet's diffs are large, and of no use for long.
    const oldDryRuns = db
      .selectFrom('jobs')
      .select('id')
      .where('dry_run', '=', 1)
      .where('created', '<', now - 7 * DAY_MS)
    await db.deleteFrom('job_items').where('job', 'in', oldDryRuns).execute()

    const last = await db.selectFrom('jobs').select('id').orderBy('id', 'desc').limit(1).executeTakeFirst()
    return db
      .insertInto('jobs')
      .values({
        ...job,
        id: (last?.id ?? 0) + 1,
        created: now,
        heartbeat: now,
        done: 0,
        total: 0,
        counts: '{}',
      })
      .returningAll()
      .executeTakeFirstOrThrow()
  })

/**
 * Fails the jobs of instances that died, and migrations that were never started. A job commits only while
 * its row says `running`, so one that was merely slow cannot go on to prove this wrong.
 */
export async function failAbandonedJobs(database: Database): Promise<void> {
  const abandoned = (db: Db, now: number) =>
    db
      .selectFrom('jobs')
      .select('id')
      .where((where) =>
        where.or([
          where('status', '=', 'running').and('heartbeat', '<', now - SILENCE_MS),
          where('status', '=', 'open').and('heartbeat', '<', now - DAY_MS),
        ]),
      )
  if (!(await abandoned(database.db, Date.now()).executeTakeFirst())) return
  await database.write(async ({ db, now }) => {
    await db.deleteFrom('job_inputs').where('job', 'in', abandoned(db, now)).execute()
    await db
      .updateTable('jobs')
      .set({ status: 'failed', error: INTERRUPTED, finished: now })
      .where('id', 'in', abandoned(db, now))
      .execute()
  })
}

export async function listJobs(db: Db, { after, limit }: PageRequest<number>): Promise<Page<Job>> {
  const rows = await db
    .selectFrom('jobs')
    .selectAll()
    .$if(after !== undefined, (query) => query.where('id', '<', after!))
    .orderBy('id', 'desc')
    .limit(limit + 1)
    .execute()
  return toPage(rows, limit, (row) => row.id, toJob)
}

export async function listJobItems(
  db: Db,
  job: number,
  { after = '', limit, outcome }: PageRequest & { outcome?: Outcome | undefined },
): Promise<Page<JobItem>> {
  const rows = await db
    .selectFrom('job_items')
    .select(['tenant', 'outcome', 'problems', 'notes', 'diffs'])
    .where('job', '=', job)
    .where('tenant', '>', after)
    .$if(outcome !== undefined, (query) => query.where('outcome', '=', outcome!))
    .orderBy('tenant')
    .limit(limit + 1)
    .execute()
  return toPage(
    rows,
    limit,
    (row) => row.tenant,
    ({ problems, notes, diffs, ...row }) => ({
      ...row,
      problems: JSON.parse(problems),
      ...(notes !== null && { notes: JSON.parse(notes) }),
      diffs: JSON.parse(diffs),
    }),
  )
}

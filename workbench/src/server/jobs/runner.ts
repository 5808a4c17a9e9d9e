import type { Context } from '../context.js'
import type { JobRow } from '../database/tables.js'
import { isOutage } from '../database/outage.js'
import { Refusal } from '../refusal.js'
import { Execution } from './execution.js'
import type { Planner } from './plan.js'
import { HEARTBEAT_MS, INTERRUPTED } from './records.js'

export interface JobRunner {
  /** Runs a job whose row says `running`, in the background. */
  start(job: JobRow, planner: Planner): void
  /** Fails the jobs that have not begun to commit, and waits for the rest. */
  close(): Promise<void>
}

function explain(error: Error): string {
  if (error instanceof Refusal) return error.message
  return isOutage(error)
    ? 'The database was out of reach. Nothing was changed, so run it again.'
    : "The job met a fault. See the server's log."
}

export function createJobRunner(context: Context): JobRunner {
  const { database, log } = context
  const closing = new AbortController()
  const active = new Set<Promise<void>>()

  async function run(job: JobRow, planner: Planner): Promise<void> {
    const execution = new Execution(context, job, closing.signal)
    const update = (values: (now: number) => Partial<JobRow>) =>
      database
        .write(({ db, now }) =>
          db
            .updateTable('jobs')
            .set({ ...execution.progress, ...values(now) })
            .where((where) => where.and({ id: job.id, status: 'running' }))
            .execute(),
        )
        .catch((err) => log.warn({ err, job: job.id }, 'could not record the state of a job'))

    let beating: Promise<unknown> | undefined
    const heartbeat = setInterval(() => {
      beating ??= update((now) => ({ heartbeat: now })).finally(() => (beating = undefined))
    }, HEARTBEAT_MS)

    try {
      while (!(await execution.attempt(planner))) log.info({ job: job.id }, 'a new release restarted a job')
      log.info({ job: job.id, kind: job.kind, tenants: execution.progress.total }, 'job ended')
    } catch (err) {
      if (!(err instanceof Refusal)) log.error({ err, job: job.id }, 'job failed')
      await update((now) => ({ status: 'failed', finished: now, error: explain(err as Error) }))
    } finally {
      clearInterval(heartbeat)
    }
  }

  return {
    start(job, planner) {
      const running = run(job, planner).finally(() => active.delete(running))
      active.add(running)
    },
    async close() {
      closing.abort(new Refusal('unavailable', INTERRUPTED))
      await Promise.all(active)
    },
  }
}

/**
 * One job, from start to end. It works out every change first, with no lock held, so that editors carry on.
 * It then works out again those of the tenants that were edited meanwhile, and applies all in one transaction.
 */
import type { Job, Outcome } from '../../api-types.js'
import type { Context } from '../context.js'
import { batches } from '../database/batches.js'
import { type Write, type Writer, readState } from '../database/open.js'
import type { Db, JobRow } from '../database/tables.js'
import { Refusal } from '../refusal.js'
import { ofTenants } from '../store/builds.js'
import { type Change, applyChanges, storeContent } from '../store/changes.js'
import { describeSteps, isNoteworthy } from './approval.js'
import { diffSteps } from './diffs.js'
import type { Plan, Planner } from './plan.js'
import { INTERRUPTED, requireJob } from './records.js'

const BATCH = 50
/** Rounds of catching up with editors, before the rest is done under the lock. */
const CATCH_UPS = 3

interface Result {
  outcome: Outcome
  change: Change | undefined
  endsReview: boolean
}

export class Execution {
  readonly progress: Job['progress'] = { done: 0, total: 0 }
  readonly #results = new Map<string, Result>()
  readonly #context: Context
  readonly #job: JobRow
  readonly #signal: AbortSignal

  constructor(context: Context, job: JobRow, signal: AbortSignal) {
    this.#context = context
    this.#job = job
    this.#signal = signal
  }

  /** Gives `false`, having changed nothing, if a release was uploaded meanwhile. */
  async attempt(planner: Planner): Promise<boolean> {
    const { db, write } = this.#context.database
    const start = await readState(db)
    const plan = await planner()
    const scope = plan.tenants && new Set(plan.tenants)
    const editedAfter = async (from: Db, time: number) => {
      const rows = await from.selectFrom('tenants').select('id').where('edited', '>', time).execute()
      return rows.map(({ id }) => id).filter((id) => scope?.has(id) ?? true)
    }

    const all = scope ? [...scope] : await editedAfter(db, -1)
    Object.assign(this.progress, { done: 0, total: all.length })
    await this.#workOut(plan, all, write)
    let seen = start.clock
    for (let round = 0; round < CATCH_UPS; round++) {
      const { clock } = await readState(db)
      await this.#workOut(plan, await editedAfter(db, seen), write)
      seen = clock
    }

    return write(async (held) => {
      if ((await requireJob(held.db, this.#job.id)).status !== 'running')
        throw new Refusal('conflict', INTERRUPTED)
      if (held.state.releases_changed !== start.releases_changed) return false
      await this.#workOut(plan, await editedAfter(held.db, seen), (change) => change(held))
      await this.#finish(plan, held)
      return true
    })
  }

  async #workOut(plan: Plan, ids: string[], write: Writer): Promise<void> {
    const { id: job, dry_run: dryRun } = this.#job
    for await (const batch of batches(ids.sort(), BATCH)) {
      this.#signal.throwIfAborted()
      const { db: reader } = this.#context.database
      const tenants = await reader.selectFrom('tenants').selectAll().where('id', 'in', batch).execute()
      const steps = await describeSteps(reader, this.#job, await plan.steps(tenants))
      const listed = steps.filter(isNoteworthy)
      const diffs = dryRun ? await diffSteps(this.#context, listed) : []
      const items = listed.map(({ tenant, outcome, problems = [], notes, digest = null }, index) => ({
        job,
        tenant: tenant.id,
        outcome,
        problems: JSON.stringify(problems),
        notes: notes?.length ? JSON.stringify(notes) : null,
        diffs: JSON.stringify(diffs[index] ?? []),
        digest,
      }))

      await write(async ({ db }) => {
        const again = batch.filter((id) => this.#results.has(id))
        if (again.length)
          await db.deleteFrom('job_items').where('job', '=', job).where(ofTenants(again)).execute()
        if (items.length) await db.insertInto('job_items').values(items).execute()
        if (dryRun) return
        const trees = steps.flatMap((step) => step.trees ?? [])
        await storeContent(db, { trees, scripts: steps.flatMap((step) => step.scripts ?? []) })
      })
      for (const id of batch) this.#results.delete(id)
      for (const { tenant, outcome, change, endedReview } of steps)
        this.#results.set(tenant.id, {
          outcome,
          change: change && { ...change, tenant },
          endsReview: endedReview !== undefined,
        })
      this.progress.done = Math.min(this.progress.done + batch.length, this.progress.total)
    }
  }

  async #finish(plan: Plan, write: Write): Promise<void> {
    const { id, author, message, kind, dry_run: dryRun } = this.#job
    const results = [...this.#results.values()]
    const counts: Job['counts'] = {}
    for (const { outcome } of results) counts[outcome] = (counts[outcome] ?? 0) + 1

    if (!counts.blocked && !dryRun) {
      await plan.commit?.(write)
      const changes = results.flatMap(({ change }) => change ?? [])
      await applyChanges(write, changes, { author, message, cause: kind, job: id })
    }
    const error = counts.blocked
      ? `${counts.blocked} of the tenants blocked the job, so none was changed. The job's items say why.`
      : null
    const reviews = results.filter(({ endsReview }) => endsReview).length
    const rollouts = results.filter(({ change }) => change?.rollout?.abort).length
    const ends = !error && reviews + rollouts > 0 ? JSON.stringify({ reviews, rollouts }) : null
    await write.db
      .updateTable('jobs')
      .set({ ...this.progress, counts: JSON.stringify(counts), finished: write.now, error, ends })
      .set({ status: error ? 'failed' : 'done' })
      .where('id', '=', id)
      .execute()
    await write.db.deleteFrom('job_inputs').where('job', '=', id).execute()
  }
}

/** The operator's script runs on the operator's machine. Only the sources that it gives come here. */
import type { MigrationChange } from '../../api-types.js'
import type { Context } from '../context.js'
import { batches } from '../database/batches.js'
import type { Database } from '../database/open.js'
import type { Db, JobRow, TenantRow } from '../database/tables.js'
import { releasesFrom } from '../publish.js'
import { Refusal } from '../refusal.js'
import { loadBuilds } from '../store/builds.js'
import { runningRollouts } from '../store/rollouts.js'
import { requireTenants } from '../store/tenants.js'
import { loadTrees, storeTrees, toTree } from '../store/trees.js'
import type { Planner, Step } from './plan.js'
import { requireJob } from './records.js'
import { rewriteStep } from './rewrite.js'

async function touchOpenJob(db: Db, id: number, values: Partial<JobRow>): Promise<JobRow> {
  const job = await requireJob(db, id)
  if (job.status !== 'open')
    throw new Refusal(
      'conflict',
      `Job ${id} is ${job.status}. Only an open migration takes changes or starts.`,
    )
  await db.updateTable('jobs').set(values).where('id', '=', id).execute()
  return { ...job, ...values }
}

export function addInputs(database: Database, job: number, changes: MigrationChange[]): Promise<JobRow> {
  const inputs = changes.map(({ tenant, base, draft, published }) => {
    if (published && base.published === null)
      throw new Refusal(
        'invalid',
        `"${tenant}" has published nothing, so a migration can change only its draft.`,
      )
    return { tenant, base, draft: draft && toTree(draft), published: published && toTree(published) }
  })
  const ids = inputs.map(({ tenant }) => tenant)
  if (new Set(ids).size < ids.length) throw new Refusal('invalid', 'A tenant appears twice in `changes`.')

  return database.write(async ({ db, now }) => {
    const row = await touchOpenJob(db, job, { heartbeat: now })
    await requireTenants(db, ids)
    for await (const batch of batches(inputs)) {
      await storeTrees(
        db,
        batch.flatMap(({ draft, published }) => [draft ?? [], published ?? []].flat()),
      )
      const rows = batch.map(({ tenant, base, draft, published }) => ({
        job,
        tenant,
        base_draft: base.draft,
        base_published: base.published,
        draft_tree: draft?.hash ?? null,
        published_tree: published?.hash ?? null,
      }))
      const tenants = batch.map(({ tenant }) => tenant)
      await db.deleteFrom('job_inputs').where('job', '=', job).where('tenant', 'in', tenants).execute()
      await db.insertInto('job_inputs').values(rows).execute()
    }
    return row
  })
}

export const closeInputs = (database: Database, job: number): Promise<JobRow> =>
  database.write(({ db, now }) => touchOpenJob(db, job, { status: 'running', heartbeat: now }))

export const planMigration =
  (context: Context, job: JobRow): Planner =>
  async () => {
    const { db } = context.database
    const releases = await releasesFrom(db, job.release)
    const rows = await db.selectFrom('job_inputs').selectAll().where('job', '=', job.id).execute()
    const inputs = new Map(rows.map((row) => [row.tenant, row]))

    async function steps(tenants: TenantRow[]): Promise<Step[]> {
      const trees = await loadTrees(
        db,
        tenants.flatMap(({ id }) => [inputs.get(id)!.draft_tree, inputs.get(id)!.published_tree]),
      )
      const builds = await loadBuilds(
        db,
        tenants.map(({ id }) => id),
        releases.map(({ id }) => id),
      )

      const rollouts = await runningRollouts(
        db,
        tenants.map(({ id }) => id),
      )

      async function stepFor(tenant: TenantRow): Promise<Step[]> {
        const input = inputs.get(tenant.id)!
        if (input.base_draft !== tenant.draft || input.base_published !== tenant.published) {
          const message = 'It was edited after the migration read it. Run the migration again.'
          return [{ tenant, outcome: 'blocked', problems: [{ message }] }]
        }
        const given = (hash: string | null) => (hash === null ? undefined : trees(hash))
        const draft = given(input.draft_tree)
        const running = rollouts.get(tenant.id)
        // The script saw the rollout's sources only if they are still the draft's.
        const seen = running?.tree === tenant.draft_tree
        const rollout = running && (!seen || draft) && { running, tree: seen ? draft : undefined }
        const rewrite = { tenant, draft, published: given(input.published_tree), rollout }
        const { step, refused } = await rewriteStep(context, rewrite, releases, builds)
        if (!refused) return step ? [step] : []
        // A migration may not break what works. What was broken before does not hold up the rest.
        const wasBroken = builds(tenant.id, releases[0]!.id).status === 'broken'
        return [{ ...step, tenant, outcome: wasBroken ? 'conflict' : 'blocked', problems: refused }]
      }
      return (await Promise.all(tenants.map(stepFor))).flat()
    }
    return { tenants: [...inputs.keys()], steps }
  }

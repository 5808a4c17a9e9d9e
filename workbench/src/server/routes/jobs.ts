import { z } from 'zod'
import { prepareJob } from '../jobs/create.js'
import { addInputs, closeInputs, planMigration } from '../jobs/migrate.js'
import { failAbandonedJobs, insertJob, listJobItems, listJobs, requireJob, toJob } from '../jobs/records.js'
import type { JobRunner } from '../jobs/runner.js'
import { LIMITS } from '../limits.js'
import { Refusal } from '../refusal.js'
import { listSources } from '../store/tenants.js'
import type { Route } from './route.js'
import * as is from './schemas.js'

const flag = z.boolean().optional()
const release = is.id.optional()
// An empty list is refused, as nobody could tell whether it meant all or none.
const tenants = z.array(is.id).min(1).max(LIMITS.jobTenants).optional()
const common = z.strictObject({ dryRun: flag, message: is.message.optional() })

const moduleName = is.text(1000)
const answers = {
  moves: z.record(moduleName, moduleName).optional(),
  accept: z.array(moduleName).optional(),
  trust: z.array(is.id).optional(),
}

const request = z.discriminatedUnion('kind', [
  common.extend({ kind: z.literal('upgrade'), release, previous: release, tenants, ...answers }),
  common.extend({ kind: z.literal('migrate'), release }),
  common.extend({ kind: z.literal('rollback'), to: is.time, tenants, keepDrafts: flag }),
  common.extend({ kind: z.literal('undo'), job: is.whole, tenants, force: flag }),
])

const change = z.strictObject({
  tenant: is.id,
  base: z.strictObject({ draft: is.whole, published: is.whole.nullable() }),
  draft: is.files.optional(),
  published: is.files.optional(),
})

export function jobRoutes(route: Route, jobs: JobRunner): void {
  route('GET /sources', { access: 'admin', query: is.pageById }, ({ query, db }) => listSources(db, query))

  route('GET /jobs', { access: 'admin', query: is.pageByNumber }, async ({ query, context, db }) => {
    await failAbandonedJobs(context.database)
    return listJobs(db, query)
  })

  route(
    'POST /jobs',
    { access: 'admin', body: request, status: 202, makesJob: true },
    async ({ body, caller, seen, context }) => {
      const { planner, ...prepared } = await prepareJob(context, body)
      const job = await insertJob(context.database, {
        kind: body.kind,
        status: planner ? 'running' : 'open',
        dry_run: Number(body.dryRun ?? false),
        release: prepared.release,
        message: body.message ?? prepared.message,
        author: caller.name,
        approved: seen.dryRun ?? null,
      })
      if (planner) jobs.start(job, planner)
      return toJob(job)
    },
  )

  route('GET /jobs/:job', { access: 'admin' }, async ({ job, context, db }) => {
    await failAbandonedJobs(context.database)
    return toJob(await requireJob(db, job))
  })

  const outcome = z.enum([...is.status.options, 'changed', 'conflict', 'blocked']).optional()
  route(
    'GET /jobs/:job/items',
    { access: 'admin', query: is.pageById.extend({ outcome }) },
    async ({ job, query, db }) => listJobItems(db, (await requireJob(db, job)).id, query),
  )

  const changes = z.strictObject({ changes: z.array(change).max(LIMITS.pageItems) })
  route(
    'POST /jobs/:job/changes',
    { access: 'admin', body: changes, bodyLimit: LIMITS.changesBodyBytes },
    async ({ job, body, context }) => {
      for (const { tenant, draft = {}, published = {} } of body.changes) {
        try {
          is.requireStorable(draft)
          is.requireStorable(published)
        } catch (error) {
          throw error instanceof Refusal
            ? new Refusal(error.body.error.code, `${tenant}: ${error.message}`)
            : error
        }
      }
      return toJob(await addInputs(context.database, job, body.changes))
    },
  )

  route('POST /jobs/:job/start', { access: 'admin', status: 202 }, async ({ job: id, context }) => {
    const job = await closeInputs(context.database, id)
    jobs.start(job, planMigration(context, job))
    return toJob(job)
  })
}

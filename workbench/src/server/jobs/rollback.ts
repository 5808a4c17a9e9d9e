/** Going back adds to history, and takes nothing from it. So a rollback can be undone in its turn. */
import type { Problem } from '../../api-types.js'
import type { Context } from '../context.js'
import type { JobRow, TenantRow } from '../database/tables.js'
import { Refusal } from '../refusal.js'
import { type Build, loadBuilds, releasesRebuiltAfter, sameBuild, toBuild } from '../store/builds.js'
import { statesAt } from '../store/history.js'
import { releasesAfter } from '../store/releases.js'
import { runningRollouts } from '../store/rollouts.js'
import type { CompiledScript } from '../store/scripts.js'
import { loadTrees } from '../store/trees.js'
import type { Planner, Step } from './plan.js'
import { problemsOf } from './release.js'

async function stepsBack(context: Context, tenants: TenantRow[], time: number, keepDrafts: boolean) {
  const { db } = context.database
  const ids = tenants.map(({ id }) => id)
  const pastOf = await statesAt(db, ids, time)
  // These releases had no script at that time, or have been brought up to date since.
  const later = new Map((await releasesAfter(db, time)).map((release) => [release.id, release]))
  const releases = [...new Set([...later.keys(), ...(await releasesRebuiltAfter(db, ids, time))])]
  const buildNow = await loadBuilds(db, ids, releases)
  const buildThen = await loadBuilds(db, ids, releases, time)
  const rollouts = await runningRollouts(db, ids)
  const trees = await loadTrees(db, later.size ? ids.map((id) => pastOf(id).published.tree) : [])

  async function stepFor(tenant: TenantRow): Promise<Step[]> {
    const { draftTree, published } = pastOf(tenant.id)
    const builds: Build[] = []
    const scripts: CompiledScript[] = []
    for (const id of releases) {
      const now = buildNow(tenant.id, id)
      const release = later.get(id)
      let build = buildThen(tenant.id, id)
      if (release && published.revision !== null) {
        if (now.revision === published.revision) continue
        const built = await context.compiler.jobs.build(
          trees(published.tree),
          release,
          published.written_for,
          published.revision,
        )
        build = toBuild(published.revision, built, build)
        if (built.script) scripts.push(built.script)
      }
      if (!sameBuild(build, now)) builds.push(build)
    }

    const revisions = keepDrafts || draftTree === tenant.draft_tree ? [] : [draftTree]
    const republish = builds.length > 0 || published.revision !== tenant.published
    const running = rollouts.get(tenant.id)
    const rollout =
      running && (republish || running.revised > time)
        ? { running, abort: 'A rollback ended it.' }
        : undefined
    if (!republish && !revisions.length && !rollout) return []
    const problems: Problem[] = builds
      .filter(({ status }) => status === 'broken')
      .flatMap((build) =>
        problemsOf(build).map((problem) => ({
          ...problem,
          message: `Broken on release ${build.release}: ${problem.message}`,
        })),
      )
    if (rollout)
      problems.push({
        message: `It ends ${rollout.running.author}'s rollout of revision ${rollout.running.revision}.`,
      })
    const change = { revisions, builds, published: republish ? published : undefined, rollout }
    return [{ tenant, outcome: 'changed', problems, change, scripts }]
  }
  return (await Promise.all(tenants.map(stepFor))).flat()
}

export const planRollback =
  (context: Context, time: number, scope: string[] | undefined, keepDrafts: boolean): Planner =>
  async () => ({ tenants: scope, steps: (tenants) => stepsBack(context, tenants, time, keepDrafts) })

export function requireUndoable({ id, kind, status, dry_run: dryRun }: JobRow): void {
  if (kind === 'release')
    throw new Refusal('invalid', `Job ${id} uploaded a release. To go back, deploy the earlier release.`)
  if (dryRun) throw new Refusal('invalid', `Job ${id} was a dry run, so there is nothing to undo.`)
  if (status !== 'done') throw new Refusal('conflict', `Job ${id} is ${status}, and has changed nothing.`)
}

/** Takes the tenants that a job changed to the moment before it. */
export const planUndo =
  (context: Context, job: JobRow, scope: string[] | undefined, force: boolean): Planner =>
  async () => {
    const { db } = context.database
    const time = job.finished!
    const rows = await db
      .selectFrom('revisions')
      .select('tenant')
      .where('job', '=', job.id)
      .union(db.selectFrom('publications').select('tenant').where('job', '=', job.id))
      .execute()
    const wanted = scope && new Set(scope)

    async function steps(tenants: TenantRow[]): Promise<Step[]> {
      const ids = tenants.map(({ id }) => id)
      const afterJob = await statesAt(db, ids, time)
      const message = `It has changed since job ${job.id}. Leave it out, or force the undo: its history keeps those changes.`
      const guard = (step: Step): Step => {
        const { tenant } = step
        const { draftTree, published } = afterJob(tenant.id)
        const rolledOutSince = (step.change?.rollout?.running.revised ?? 0) > time
        const untouched =
          tenant.draft_tree === draftTree && tenant.published_tree === published.tree && !rolledOutSince
        return force || untouched ? step : { tenant, outcome: 'blocked', problems: [{ message }] }
      }
      return (await stepsBack(context, tenants, time - 1, false)).map(guard)
    }
    return { tenants: rows.map(({ tenant }) => tenant).filter((id) => wanted?.has(id) ?? true), steps }
  }

import type { Context } from '../context.js'
import type { TenantRow } from '../database/tables.js'
import { releasesFrom } from '../publish.js'
import { loadBuilds } from '../store/builds.js'
import { runningRollouts } from '../store/rollouts.js'
import { loadTrees, toTree } from '../store/trees.js'
import type { Planner, Step } from './plan.js'
import { rewriteStep } from './rewrite.js'

/**
 * Merges a release into every fork. A clean merge that compiles is published. Any other goes no further than
 * the draft, where a person finishes it, while pages keep the script that they have.
 */
export const planUpgrade =
  (context: Context, release: string, scope: string[] | undefined): Planner =>
  async () => {
    const { db } = context.database
    const releases = await releasesFrom(db, release)

    async function steps(tenants: TenantRow[]): Promise<Step[]> {
      const rollouts = await runningRollouts(
        db,
        tenants.map(({ id }) => id),
      )
      const trees = await loadTrees(
        db,
        tenants.flatMap((tenant) => [
          tenant.draft_tree,
          tenant.published_tree,
          rollouts.get(tenant.id)?.tree,
        ]),
      )
      const builds = await loadBuilds(
        db,
        tenants.map(({ id }) => id),
        releases.map(({ id }) => id),
      )
      const merge = (hash: string | null) => context.compiler.jobs.upgrade(trees(hash), releases[0]!)

      async function stepFor(tenant: TenantRow): Promise<Step[]> {
        const draft = await merge(tenant.draft_tree)
        const published =
          tenant.published_tree === tenant.draft_tree ? draft : await merge(tenant.published_tree)
        const mayPublish = tenant.published !== null && !published.conflicts.length
        const running = rollouts.get(tenant.id)
        const candidate = running && (await merge(running.tree))
        const rewrite = {
          tenant,
          draft: toTree(draft.files),
          published: mayPublish ? toTree(published.files) : undefined,
          rollout: running && {
            running,
            tree: candidate!.conflicts.length ? undefined : toTree(candidate!.files),
          },
        }
        const { step, refused = [] } = await rewriteStep(context, rewrite, releases, builds)
        const open = [...new Set([draft, published])].flatMap((side) => [...side.conflicts, ...side.skipped])
        const problems = [
          ...new Map(
            [...open, ...refused, ...(step?.problems ?? [])].map((p) => [JSON.stringify(p), p]),
          ).values(),
        ]
        if (problems.length) return [{ ...step, tenant, outcome: 'conflict', problems }]
        return step ? [step] : []
      }
      return (await Promise.all(tenants.map(stepFor))).flat()
    }
    return { tenants: scope, steps }
  }

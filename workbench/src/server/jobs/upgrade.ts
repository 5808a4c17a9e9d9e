import type { JobRequest, Problem } from '../../api-types.js'
import { forksAhead } from '../../forks-ahead.js'
import type { Target } from '../compile/compiler.js'
import type { Upgraded } from '../compile/merge-tasks.js'
import type { Context } from '../context.js'
import type { TenantRow } from '../database/tables.js'
import { releasesFrom } from '../publish.js'
import { loadBuilds } from '../store/builds.js'
import { findManifest, loadAges } from '../store/releases.js'
import { loadResolutions } from '../store/resolutions.js'
import { runningRollouts } from '../store/rollouts.js'
import { type Tree, loadTrees, toTree } from '../store/trees.js'
import type { Planner, Step } from './plan.js'
import { createPreviousFinder } from './previous-release.js'
import { rewriteStep } from './rewrite.js'

type Request = Extract<JobRequest, { kind: 'upgrade' }>

const distinct = (problems: Problem[]): Problem[] => [
  ...new Map(problems.map((one) => [JSON.stringify(one), one])).values(),
]

async function createMerger(context: Context, request: Request, target: Target) {
  const {
    database: { db },
    compiler,
  } = context
  const { moves, accept, trust = [] } = request
  const ages = await loadAges(db)
  const resolutions = await loadResolutions(db, trust)
  const named = request.previous === undefined ? undefined : await findManifest(db, request.previous)
  const findPrevious = createPreviousFinder(context, target, ages)
  const isNewest = Math.max(...ages.values()) === ages.get(target.id)

  return async (tree: Tree, writtenFor: string | null): Promise<Upgraded> => {
    const previous = named ?? (await findPrevious(tree, writtenFor))
    // Most folders have no conflict, and need not be sent the whole fleet's resolutions.
    let merged = await compiler.jobs.upgrade(tree, target, previous, { moves, accept, resolutions: [] })
    if (resolutions.length && merged.conflicts.length + merged.skipped.length > 0)
      merged = await compiler.jobs.upgrade(tree, target, previous, { moves, accept, resolutions })
    const ahead = isNewest ? [] : forksAhead(tree.files, await compiler.manifestOf(target), ages)
    const backwards = ahead.map(({ file, release }) => ({
      file,
      message: `It goes back from the later release ${release}, and loses that one's changes.`,
    }))
    return { ...merged, notes: [...merged.notes, ...backwards] }
  }
}

/**
 * Merges a release into every fork. A clean merge that compiles is published. Any other goes no further than
 * the draft, where a person finishes it, while pages keep the script that they have.
 */
export const planUpgrade =
  (context: Context, request: Request): Planner =>
  async () => {
    const { db } = context.database
    const releases = await releasesFrom(db, request.release)
    const merge = await createMerger(context, request, releases[0]!)

    async function steps(tenants: TenantRow[]): Promise<Step[]> {
      const ids = tenants.map(({ id }) => id)
      const rollouts = await runningRollouts(db, ids)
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
        ids,
        releases.map(({ id }) => id),
      )

      async function stepFor(tenant: TenantRow): Promise<Step[]> {
        const draft = await merge(trees(tenant.draft_tree), tenant.written_for)
        const published =
          tenant.published_tree === tenant.draft_tree
            ? draft
            : await merge(trees(tenant.published_tree), tenant.written_for)
        const mayPublish = tenant.published !== null && !published.conflicts.length
        const running = rollouts.get(tenant.id)
        const candidate = running && (await merge(trees(running.tree), running.written_for))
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
        const open = [draft, published].flatMap((side) => [...side.conflicts, ...side.skipped])
        const problems = distinct([...open, ...refused, ...(step?.problems ?? [])])
        const notes =
          step && distinct([draft, published, candidate ?? []].flat().flatMap((side) => side.notes))
        if (problems.length) return [{ ...step, tenant, outcome: 'conflict', problems, notes }]
        return step ? [{ ...step, notes }] : []
      }
      return (await Promise.all(tenants.map(stepFor))).flat()
    }
    return { tenants: request.tenants, steps }
  }

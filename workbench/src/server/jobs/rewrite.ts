/** What upgrades and migrations share: new sources for a tenant's published side, its rollout and its draft. */
import type { Problem } from '../../api-types.js'
import type { Context } from '../context.js'
import type { ReleaseRow, RolloutRow, TenantRow } from '../database/tables.js'
import { compileToPublish } from '../publish.js'
import type { BuildLookup } from '../store/builds.js'
import type { Tree } from '../store/trees.js'
import type { Step } from './plan.js'

export interface Rewrite {
  tenant: TenantRow
  draft: Tree | undefined
  published: Tree | undefined
  /** With no `tree`, the job could not rewrite the rollout's sources. */
  rollout: { running: RolloutRow; tree: Tree | undefined } | undefined
}

/** `refused` says why the new published sources were left out. No step means that nothing changes. */
export async function rewriteStep(
  { compiler }: Context,
  { tenant, draft, published, rollout }: Rewrite,
  releases: ReleaseRow[],
  current: BuildLookup,
): Promise<{ step: Step | undefined; refused: Problem[] | undefined }> {
  const change: NonNullable<Step['change']> = { revisions: [], builds: [] }
  const step: Step = { tenant, outcome: 'changed', change, trees: draft ? [draft] : [], scripts: [] }
  let refused

  if (published && published.hash !== tenant.published_tree) {
    const revision = tenant.draft + 1
    const candidate = { tenant: tenant.id, revision, tree: published, writtenFor: tenant.written_for }
    const compiled = await compileToPublish(compiler.jobs, candidate, releases, current)
    if (compiled.ok) {
      change.revisions.push(published.hash)
      change.published = { revision, tree: published.hash, written_for: tenant.written_for }
      change.builds = compiled.builds
      step.trees!.push(published)
      step.scripts!.push(...compiled.scripts)
    } else refused = compiled.problems
  }

  if (rollout && rollout.tree?.hash !== rollout.running.tree) {
    const { running, tree } = rollout
    const revision = tenant.draft + change.revisions.length + 1
    const candidate = tree && { tenant: tenant.id, revision, tree, writtenFor: running.written_for }
    const compiled = candidate && (await compileToPublish(compiler.jobs, candidate, releases, current))
    if (tree && compiled?.ok) {
      change.revisions.push(tree.hash)
      change.rollout = { running, rewritten: { revision, tree: tree.hash }, builds: compiled.builds }
      step.trees!.push(tree)
      step.scripts!.push(...compiled.scripts)
    } else if (change.published) {
      // To finish it as it is would take back what the job did to the stable version.
      const abort = 'A job changed the stable version, and could not do the same to the rollout.'
      change.rollout = { running, abort }
      step.problems = [
        {
          message: `${running.author}'s rollout of revision ${running.revision} ends, as the job could not be applied to it.`,
        },
      ]
    }
  }

  // The draft is always the newest revision, so unpublished work goes back on top.
  const wanted = draft?.hash ?? tenant.draft_tree
  if (wanted !== (change.revisions.at(-1) ?? tenant.draft_tree)) change.revisions.push(wanted)
  return { step: change.revisions.length ? step : undefined, refused }
}

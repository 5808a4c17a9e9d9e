/** What upgrades and migrations share: new sources for a tenant's published side, its draft, or both. */
import type { Problem } from '../../api-types.js'
import type { Context } from '../context.js'
import type { ReleaseRow, TenantRow } from '../database/tables.js'
import { compileToPublish } from '../publish.js'
import type { BuildLookup } from '../store/builds.js'
import type { Tree } from '../store/trees.js'
import type { Step } from './plan.js'

export interface Rewrite {
  tenant: TenantRow
  draft: Tree | undefined
  published: Tree | undefined
}

/** `refused` says why the new published sources were left out. No step means that nothing changes. */
export async function rewriteStep(
  { compiler }: Context,
  { tenant, draft, published }: Rewrite,
  releases: ReleaseRow[],
  current: BuildLookup,
): Promise<{ step: Step | undefined; refused: Problem[] | undefined }> {
  const change: NonNullable<Step['change']> = { revisions: [], builds: [] }
  const step: Step = { tenant, outcome: 'changed', change, trees: draft ? [draft] : [] }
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
      step.scripts = compiled.scripts
    } else refused = compiled.problems
  }

  // The draft is always the newest revision, so unpublished work goes back on top.
  const wanted = draft?.hash ?? tenant.draft_tree
  if (wanted !== (change.revisions.at(-1) ?? tenant.draft_tree)) change.revisions.push(wanted)
  return { step: change.revisions.length ? step : undefined, refused }
}

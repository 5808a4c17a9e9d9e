/** What a tenant's people see before they act. */
import type { Snapshot, Standing, TenantState } from '../api-types.js'
import type { Context } from './context.js'
import { readState } from './database/open.js'
import type { Db } from './database/tables.js'
import { rolloutWarnings } from './health/rollout-health.js'
import { loadEndings } from './store/endings.js'
import { currentRelease, requireRelease } from './store/releases.js'
import { currentReview } from './store/reviews.js'
import { latestRollout, runningRollout } from './store/rollouts.js'
import { requireTenant, toTenant } from './store/tenants.js'
import { type Tree, loadTrees } from './store/trees.js'

const TOLD_FOR_MS = 7 * 24 * 60 * 60_000

export async function tenantStanding(
  db: Db,
  tenant: Awaited<ReturnType<typeof requireTenant>>,
  caller: string,
): Promise<Standing> {
  const running = await runningRollout(db, tenant.id)
  const ended = await loadEndings(db, tenant.id, Date.now() - TOLD_FOR_MS)
  return {
    tenant: toTenant(tenant),
    release: (await currentRelease(db))?.id ?? null,
    enabled: (await readState(db)).enabled === 1,
    rollout: await latestRollout(db, tenant.id),
    review: await currentReview(db, tenant),
    rolloutWarnings: running ? await rolloutWarnings(db, running) : [],
    ended: ended.filter(({ author }) => author === caller),
  }
}

export async function tenantState(
  { database: { db }, compiler }: Context,
  id: string,
  caller: string,
  { release: releaseId, check }: { release?: string | undefined; check: boolean },
): Promise<TenantState> {
  const tenant = await requireTenant(db, id)
  const standing = await tenantStanding(db, tenant, caller)
  const release = await (releaseId === undefined ? currentRelease(db) : requireRelease(db, releaseId))
  const trees = await loadTrees(db, [tenant.draft_tree, tenant.published_tree])
  const snapshot = async (revision: number, tree: Tree): Promise<Snapshot> => {
    const built =
      check && release
        ? await compiler.requests.build(tree, release, tenant.written_for, revision)
        : undefined
    return { revision, files: tree.files, check: built?.check ?? null }
  }
  return {
    ...standing,
    draft: await snapshot(tenant.draft, trees(tenant.draft_tree)),
    published:
      tenant.published === null ? null : await snapshot(tenant.published, trees(tenant.published_tree)),
  }
}

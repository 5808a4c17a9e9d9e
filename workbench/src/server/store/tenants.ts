import { sql } from 'kysely'
import type { ListedTenant, Page, Tenant, TenantSources } from '../../api-types.js'
import { batches } from '../database/batches.js'
import type { Database, Write } from '../database/open.js'
import type { Db, TenantRow } from '../database/tables.js'
import { LIMITS } from '../limits.js'
import { Refusal } from '../refusal.js'
import { type PageRequest, toPage } from './pages.js'
import { EMPTY_TREE, loadTrees, storeTrees } from './trees.js'

const withConflicts = (db: Db) =>
  db
    .selectFrom('tenants')
    .innerJoin('trees', 'trees.hash', 'tenants.draft_tree')
    .selectAll('tenants')
    .select('trees.conflicts')

export const toTenant = (row: TenantRow & { conflicts: string }): Tenant => ({
  id: row.id,
  name: row.name,
  enabled: row.enabled === 1,
  draft: row.draft,
  published: row.published,
  unpublished: row.draft_tree !== (row.published_tree ?? EMPTY_TREE.hash),
  conflicts: JSON.parse(row.conflicts),
})

export const noSuchTenant = (id: string) =>
  new Refusal('not_found', `There is no tenant "${id}". Check the spelling, or create it first.`)

export async function requireTenant(db: Db, id: string) {
  const row = await withConflicts(db).where('id', '=', id).executeTakeFirst()
  if (!row) throw noSuchTenant(id)
  return row
}

export async function requireTenants(db: Db, ids: string[]): Promise<void> {
  for await (const batch of batches(ids)) {
    const rows = await db.selectFrom('tenants').select('id').where('id', 'in', batch).execute()
    const found = new Set(rows.map((row) => row.id))
    const missing = batch.find((id) => !found.has(id))
    if (missing) throw noSuchTenant(missing)
  }
}

/** Running jobs and publishes see this, and work the tenant out again. */
export const touchTenant = ({ db, now }: Write, id: string) =>
  db.updateTable('tenants').set({ edited: now }).where('id', '=', id).execute()

export const getTenant = async (db: Db, id: string): Promise<Tenant> => toTenant(await requireTenant(db, id))

interface TenantFilter extends PageRequest {
  only: string | null
  search?: string | undefined
  conflicts?: boolean | undefined
}

export async function listTenants(db: Db, filter: TenantFilter): Promise<Page<ListedTenant>> {
  const { after = '', limit, only, search, conflicts } = filter
  let query = withConflicts(db).where('id', '>', after)
  if (only !== null) query = query.where('id', '=', only)
  if (conflicts) query = query.where('trees.conflicts', '!=', '[]')
  if (search) {
    const pattern = `%${search.replace(/[!%_]/g, '!$&')}%`
    query = query.where(sql<boolean>`lower(id || ' ' || name) like lower(${pattern}) escape '!'`)
  }
  const rows = await query
    .select(({ selectFrom }) => [
      selectFrom('reviews')
        .select('revision')
        .whereRef('tenant', '=', 'tenants.id')
        .where('status', '=', 'open')
        .as('review'),
      selectFrom('rollouts')
        .select('percent')
        .whereRef('tenant', '=', 'tenants.id')
        .where('ended', 'is', null)
        .as('rollout'),
    ])
    .orderBy('id')
    .limit(limit + 1)
    .execute()
  return toPage(
    rows,
    limit,
    (row) => row.id,
    (row) => ({ ...toTenant(row), review: row.review ?? undefined, rollout: row.rollout ?? undefined }),
  )
}

export const createTenant = (database: Database, id: string, name: string): Promise<Tenant> =>
  database.write(async ({ db, now, scriptsChanged }) => {
    await storeTrees(db, [EMPTY_TREE])
    const created = await db
      .insertInto('tenants')
      .values({ id, name, enabled: 1, draft: 0, draft_tree: EMPTY_TREE.hash, edited: now })
      .onConflict((conflict) => conflict.doNothing())
      .returning('id')
      .executeTakeFirst()
    if (!created) throw new Refusal('conflict', `There is already a tenant "${id}".`)
    scriptsChanged()
    return getTenant(db, id)
  })

export const updateTenant = (
  database: Database,
  id: string,
  { name, enabled }: { name?: string | undefined; enabled?: boolean | undefined },
): Promise<Tenant> =>
  database.write(async ({ db, scriptsChanged }) => {
    const row = await requireTenant(db, id)
    const changes = { name: name ?? row.name, enabled: Number(enabled ?? row.enabled) }
    await db.updateTable('tenants').set(changes).where('id', '=', id).execute()
    if (changes.enabled !== row.enabled) scriptsChanged()
    return toTenant({ ...row, ...changes })
  })

/** A page ends early where its folders add up to more than one folder may hold. */
export async function listSources(db: Db, { after = '', limit }: PageRequest): Promise<Page<TenantSources>> {
  const rows = await db
    .selectFrom('tenants')
    .innerJoin('trees as d', 'd.hash', 'tenants.draft_tree')
    .leftJoin('trees as p', 'p.hash', 'tenants.published_tree')
    .selectAll('tenants')
    .select(sql<number>`d.bytes + coalesce(p.bytes, 0)`.as('bytes'))
    .where('id', '>', after)
    .orderBy('id')
    .limit(limit + 1)
    .execute()
  let count = 0
  for (let bytes = 0; count < Math.min(limit, rows.length) && bytes < LIMITS.folderBytes; count++)
    bytes += rows[count]!.bytes
  const hashes = rows.slice(0, count).flatMap((row) => [row.draft_tree, row.published_tree])
  const tree = await loadTrees(db, hashes)
  const toSources = (row: TenantRow): TenantSources => {
    const files = row.published_tree === row.draft_tree ? undefined : tree(row.published_tree).files
    return {
      tenant: row.id,
      draft: { revision: row.draft, files: tree(row.draft_tree).files },
      published: row.published === null ? null : { revision: row.published, files },
    }
  }
  return toPage<TenantRow, TenantSources>(rows, count, (row) => row.id, toSources)
}

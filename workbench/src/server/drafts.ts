import type { Tenant } from '../api-types.js'
import type { Context } from './context.js'
import type { Db, TenantRow } from './database/tables.js'
import { Refusal } from './refusal.js'
import { type Origin, applyChanges } from './store/changes.js'
import { getRevision, revisionTree } from './store/history.js'
import { getTenant, requireTenant, toTenant } from './store/tenants.js'
import { type Tree, storeTrees } from './store/trees.js'

/** The refusal of a write that was based on another revision than the draft. */
export async function staleBase(db: Db, tenant: TenantRow, base: number): Promise<Refusal> {
  if (base > tenant.draft)
    return new Refusal('invalid', `"${tenant.id}" has no revision ${base}. Its draft is ${tenant.draft}.`)
  const { revision, files, author, time, message } = await getRevision(db, tenant.id, tenant.draft)
  const conflict = {
    base: { revision: base, files: (await revisionTree(db, tenant.id, base)).files },
    current: { revision, files, author, time, message },
  }
  return new Refusal(
    'conflict',
    `${author} saved revision ${revision} of "${tenant.id}" after your revision ${base}. Take in their changes, then try again.`,
    { conflict },
  )
}

/** Adds the tree that `choose` gives as a revision on top of `base`. */
export function reviseDraft(
  { database }: Context,
  id: string,
  base: number,
  origin: Origin,
  choose: (db: Db, tenant: TenantRow) => Promise<Tree>,
): Promise<Tenant> {
  return database.write(async (write) => {
    const { db } = write
    const tenant = await requireTenant(db, id)
    const tree = await choose(db, tenant)
    if (tree.hash === tenant.draft_tree) return toTenant(tenant)
    if (base !== tenant.draft) throw await staleBase(db, tenant, base)
    await storeTrees(db, [tree])
    await applyChanges(write, [{ tenant, revisions: [tree.hash], builds: [] }], origin)
    return getTenant(db, id)
  })
}

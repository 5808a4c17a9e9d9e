import type { Save, Tenant } from '../api-types.js'
import { soundForks } from '../forks-ahead.js'
import { may, roleOf } from '../roles.js'
import type { Context } from './context.js'
import type { Write } from './database/open.js'
import type { Db, TenantRow, TokenRow } from './database/tables.js'
import { Refusal } from './refusal.js'
import { type Origin, applyChanges } from './store/changes.js'
import { getRevision, revisionTree } from './store/history.js'
import { forgetResolutionsAfter, storeResolutions } from './store/resolutions.js'
import { getTenant, requireTenant, toTenant } from './store/tenants.js'
import { type Tree, storeTrees, toTree } from './store/trees.js'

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

type Revise = (write: Write, tenant: TenantRow) => Promise<Tree>

/** Adds the tree that `choose` gives as a revision on top of `base`. What `choose` writes is undone with a refusal. */
function reviseDraft(
  { database }: Context,
  id: string,
  base: number,
  origin: Omit<Origin, 'job'>,
  choose: Revise,
): Promise<Tenant> {
  return database.write(async (write) => {
    const { db } = write
    const tenant = await requireTenant(db, id)
    const tree = await choose(write, tenant)
    if (tree.hash === tenant.draft_tree) return toTenant(tenant)
    if (base !== tenant.draft) throw await staleBase(db, tenant, base)
    await storeTrees(db, [tree])
    await applyChanges(write, [{ tenant, revisions: [tree.hash], builds: [] }], { ...origin, job: null })
    return getTenant(db, id)
  })
}

/** It also remembers how the draft resolves the conflicts that a merge left in it. */
export async function saveDraft(
  context: Context,
  id: string,
  { base, files, message = '' }: Save,
  caller: TokenRow,
): Promise<Tenant> {
  const tree = toTree(files)
  const hadConflicts = soundForks(files).some(({ conflicted }) => conflicted)
  const resolutions = hadConflicts ? await context.compiler.requests.learn(tree) : []
  const shared = Number(caller.tenant === null && may(roleOf(caller), 'publisher'))
  const author = caller.name
  return reviseDraft(
    context,
    id,
    base,
    { author, cause: 'save', message },
    async (write, { draft, draft_tree: before }) => {
      if (tree.hash !== before)
        await storeResolutions(write, resolutions, { tenant: id, revision: draft + 1, author, shared })
      return tree
    },
  )
}

/** Goes back to a revision's files, or with none to what is published. */
export function revertDraft(
  context: Context,
  id: string,
  { base, revision }: { base: number; revision?: number },
  author: string,
): Promise<Tenant> {
  const why =
    revision === undefined
      ? ({ cause: 'discard', message: 'Discard the draft' } as const)
      : ({ cause: 'restore', message: `Restore revision ${revision}` } as const)
  return reviseDraft(context, id, base, { author, ...why }, async ({ db }, { published }) => {
    const target = revision ?? published ?? 0
    await forgetResolutionsAfter(db, id, target)
    return revisionTree(db, id, target)
  })
}

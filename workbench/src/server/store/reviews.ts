import type { Page, Review, ReviewRequest } from '../../api-types.js'
import { batches } from '../database/batches.js'
import type { Database, Write } from '../database/open.js'
import type { Db, ReviewRow, TenantRow } from '../database/tables.js'
import { Refusal } from '../refusal.js'
import { type PageRequest, iso, isoOrNull, toPage } from './pages.js'
import { requireRelease } from './releases.js'
import { requireTenant, toTenant, touchTenant } from './tenants.js'

const toReview = ({
  number,
  revision,
  author,
  time,
  message,
  threw,
  status,
  closer,
  closed,
  reply,
  release,
  reason,
}: ReviewRow): Review => ({
  id: number,
  revision,
  author,
  time: iso(time),
  message,
  threw,
  status,
  closer,
  closed: isoOrNull(closed),
  reply,
  release,
  reason,
})

export async function listReviews(
  db: Db,
  tenant: string,
  { after, limit }: PageRequest<number>,
): Promise<Page<Review>> {
  const rows = await db
    .selectFrom('reviews')
    .selectAll()
    .where('tenant', '=', tenant)
    .$if(after !== undefined, (query) => query.where('number', '<', after!))
    .orderBy('number', 'desc')
    .limit(limit + 1)
    .execute()
  return toPage(rows, limit, (row) => row.number, toReview)
}

/** Only the last can be open. */
export const lastReview = async (db: Db, tenant: string): Promise<Review | undefined> =>
  (await listReviews(db, tenant, { limit: 1 })).items[0]

/** The one that the tenant's people still need to see. */
export async function currentReview(db: Db, { id, draft }: TenantRow): Promise<Review | null> {
  const last = await lastReview(db, id)
  return last?.status === 'open' || (last?.status === 'declined' && last.revision === draft) ? last : null
}

/** By tenant. */
export async function openReviews(db: Db, tenants: string[]): Promise<Map<string, ReviewRow>> {
  const open = db.selectFrom('reviews').selectAll().where('status', '=', 'open')
  const rows = tenants.length ? await open.where('tenant', 'in', tenants).execute() : []
  return new Map(rows.map((row) => [row.tenant, row]))
}

/** A review that nobody has answered cannot end without a reason. */
type Closing = { closer: string } & (
  { status: 'outdated'; reason: string } | { status: 'published' | 'declined' | 'withdrawn'; reply?: string }
)

export async function closeOpenReviews(
  { db, now }: Write,
  tenants: string[],
  values: Closing,
): Promise<void> {
  for await (const batch of batches(tenants)) {
    const open = db.updateTable('reviews').where('status', '=', 'open').where('tenant', 'in', batch)
    await open.set({ ...values, closed: now }).execute()
  }
}

export const askForReview = (
  database: Database,
  tenant: string,
  request: ReviewRequest,
  author: string,
): Promise<Review> =>
  database.write(async (write) => {
    const { revision, message = '', threw = null, release = null } = request
    const row = await requireTenant(write.db, tenant)
    if (revision !== row.draft)
      throw new Refusal(
        'conflict',
        `The draft of "${tenant}" is revision ${row.draft}, and only a draft can be reviewed.`,
      )
    if (!toTenant(row).unpublished)
      throw new Refusal(
        'conflict',
        `The draft of "${tenant}" is what is published, so there is nothing to review.`,
      )
    if (release !== null) await requireRelease(write.db, release)
    const last = await lastReview(write.db, tenant)
    const reason = `${author} asked for a review of revision ${revision} in its place.`
    await closeOpenReviews(write, [tenant], { status: 'outdated', closer: author, reason })
    await touchTenant(write, tenant)
    const number = (last?.id ?? 0) + 1
    const values = {
      tenant,
      number,
      revision,
      author,
      time: write.now,
      message,
      threw,
      release,
      status: 'open',
    } as const
    return toReview(
      await write.db.insertInto('reviews').values(values).returningAll().executeTakeFirstOrThrow(),
    )
  })

export const closeReview = (
  database: Database,
  tenant: string,
  id: number,
  values: Closing,
): Promise<Review> =>
  database.write(async (write) => {
    await requireTenant(write.db, tenant)
    const last = await lastReview(write.db, tenant)
    if (!last || id > last.id || id === 0) throw new Refusal('not_found', `"${tenant}" has no review ${id}.`)
    if (id !== last.id || last.status !== 'open')
      throw new Refusal('conflict', `Review ${id} is closed already.`)
    await closeOpenReviews(write, [tenant], values)
    await touchTenant(write, tenant)
    return (await lastReview(write.db, tenant))!
  })

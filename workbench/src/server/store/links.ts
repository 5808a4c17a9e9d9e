import type { Link, NewLink, Page } from '../../api-types.js'
import type { Database } from '../database/open.js'
import type { Db, LinkRow } from '../database/tables.js'
import { LIMITS } from '../limits.js'
import { Refusal } from '../refusal.js'
import { sha256 } from './blobs.js'
import { revisionTree } from './history.js'
import { type PageRequest, iso, isoOrNull, toPage } from './pages.js'
import { createSecret, expiryOf } from './secrets.js'
import { requireTenant } from './tenants.js'

const DAY_MS = 24 * 60 * 60 * 1000

const toLink = ({ id, revision, page, author, created, expires, revoked }: LinkRow): Link => ({
  id,
  revision,
  page,
  author,
  created: iso(created),
  expires: iso(expires),
  revoked: isoOrNull(revoked),
})

export const createLink = (
  database: Database,
  link: Pick<LinkRow, 'tenant' | 'revision' | 'page' | 'author'>,
  until: string | undefined,
): Promise<NewLink> =>
  database.write(async ({ db, now }) => {
    await requireTenant(db, link.tenant)
    await revisionTree(db, link.tenant, link.revision)
    const expires = until === undefined ? now + 7 * DAY_MS : expiryOf(until, now)
    // The caller's clock may be a little ahead.
    if (expires > now + LIMITS.linkDays * DAY_MS + 60_000)
      throw new Refusal('invalid', `A link lasts at most ${LIMITS.linkDays} days. Give an earlier time.`)
    const { id, secret, hash } = createSecret('link')
    const row = { ...link, id, hash, created: now, expires, revoked: null }
    await db.insertInto('links').values(row).execute()
    return { ...toLink(row), secret }
  })

export const findLink = (db: Db, secret: string) =>
  db.selectFrom('links').selectAll().where('hash', '=', sha256(secret)).executeTakeFirst()

export async function listLinks(
  db: Db,
  tenant: string,
  { after, limit }: PageRequest<number>,
): Promise<Page<Link>> {
  const rows = await db
    .selectFrom('links')
    .selectAll()
    .where('tenant', '=', tenant)
    .$if(after !== undefined, (query) => query.where('created', '<', after!))
    .orderBy('created', 'desc')
    .limit(limit + 1)
    .execute()
  return toPage(rows, limit, (row) => row.created, toLink)
}

export const revokeLink = (database: Database, tenant: string, id: string): Promise<Link> =>
  database.write(async ({ db, now }) => {
    const row = await db
      .updateTable('links')
      .set(({ fn, val }) => ({ revoked: fn.coalesce('revoked', val(now)) }))
      .where((where) => where.and({ tenant, id }))
      .returningAll()
      .executeTakeFirst()
    if (!row) throw new Refusal('not_found', `"${tenant}" has no link with the ID ${id}.`)
    return toLink(row)
  })

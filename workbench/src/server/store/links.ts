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

/** A link lasts no longer than the token that made it. Where only a name is known, that is the last token of the name. */
async function withAuthor(db: Db, link: LinkRow): Promise<LinkRow> {
  const tokens = await db
    .selectFrom('tokens')
    .select(['revoked', 'expires'])
    .where(link.token === null ? 'name' : 'id', '=', link.token ?? link.author)
    .where('created', '<=', link.created)
    .where((where) => where('tenant', 'is', null).or('tenant', '=', link.tenant))
    .execute()
  const lastOf = (end: 'revoked' | 'expires') => Math.max(0, ...tokens.map((token) => token[end] ?? Infinity))
  const revoked = Math.min(link.revoked ?? Infinity, lastOf('revoked'))
  return {
    ...link,
    expires: Math.min(link.expires, lastOf('expires')),
    revoked: revoked === Infinity ? null : revoked,
  }
}

export const createLink = (
  database: Database,
  link: Pick<LinkRow, 'tenant' | 'revision' | 'page' | 'author' | 'token'>,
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
    return { ...toLink(await withAuthor(db, row)), secret }
  })

export async function findLink(db: Db, secret: string): Promise<LinkRow | undefined> {
  const row = await db.selectFrom('links').selectAll().where('hash', '=', sha256(secret)).executeTakeFirst()
  return row && withAuthor(db, row)
}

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
  return toPage(
    await Promise.all(rows.map((row) => withAuthor(db, row))),
    limit,
    (row) => row.created,
    toLink,
  )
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

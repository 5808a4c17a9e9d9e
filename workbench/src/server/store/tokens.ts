import { randomBytes } from 'node:crypto'
import type { NewToken, Page, Token } from '../../api-types.js'
import type { Database, Write } from '../database/open.js'
import type { Db, TokenRow } from '../database/tables.js'
import { Refusal } from '../refusal.js'
import { sha256 } from './blobs.js'
import { type PageRequest, iso, toPage } from './pages.js'
import { requireTenant } from './tenants.js'

/** The prefix lets secret scanners, and our own log, recognise a token. */
const PREFIX = 'uow_'
export const SECRET_PATTERN = new RegExp(`${PREFIX}[\\w-]{20,}`, 'g')

const toToken = ({ id, name, tenant, created, revoked }: TokenRow): Token => ({
  id,
  name,
  tenant,
  created: iso(created),
  revoked: revoked === null ? null : iso(revoked),
})

async function insertToken({ db, now }: Write, name: string, tenant: string | null): Promise<NewToken> {
  if (tenant !== null) await requireTenant(db, tenant)
  // With 256 random bits there is nothing to guess, so a fast hash is enough.
  const secret = PREFIX + randomBytes(32).toString('base64url')
  const id = randomBytes(6).toString('hex')
  const row = { id, hash: sha256(secret), name, tenant, created: now, revoked: null }
  await db.insertInto('tokens').values(row).execute()
  return { ...toToken(row), secret }
}

export const createToken = (database: Database, name: string, tenant: string | null) =>
  database.write((write) => insertToken(write, name, tenant))

/** Of all the instances that ever start on a database, one gets a token. */
export const createFirstToken = (database: Database): Promise<NewToken | undefined> =>
  database.write(async (write) => {
    const any = await write.db.selectFrom('tokens').select('id').limit(1).executeTakeFirst()
    return any ? undefined : insertToken(write, 'admin', null)
  })

export const findToken = (db: Db, secret: string) =>
  db.selectFrom('tokens').selectAll().where('hash', '=', sha256(secret)).executeTakeFirst()

export async function listTokens(db: Db, { after = '', limit }: PageRequest): Promise<Page<Token>> {
  const query = db.selectFrom('tokens').selectAll().where('id', '>', after).orderBy('id')
  return toPage(await query.limit(limit + 1).execute(), limit, (row) => row.id, toToken)
}

export const revokeToken = (database: Database, id: string): Promise<Token> =>
  database.write(async ({ db, now }) => {
    const row = await db.selectFrom('tokens').selectAll().where('id', '=', id).executeTakeFirst()
    if (!row) throw new Refusal('not_found', `There is no token with the ID ${id}.`)
    if (row.revoked !== null) return toToken(row)
    const otherAdmin = await db
      .selectFrom('tokens')
      .select('id')
      .where((where) => where.and({ tenant: null, revoked: null }))
      .where('id', '!=', id)
      .limit(1)
      .executeTakeFirst()
    if (!otherAdmin && row.tenant === null)
      throw new Refusal('conflict', 'This is the last admin token. Create another before you revoke it.')
    await db.updateTable('tokens').set({ revoked: now }).where('id', '=', id).execute()
    return toToken({ ...row, revoked: now })
  })

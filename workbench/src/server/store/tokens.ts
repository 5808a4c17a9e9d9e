import type { NewToken, Page, Token, TokenRequest } from '../../api-types.js'
import { ROLES, roleOf } from '../../roles.js'
import type { Database, Write } from '../database/open.js'
import type { Db, TokenRow } from '../database/tables.js'
import { Refusal } from '../refusal.js'
import { sha256 } from './blobs.js'
import { type PageRequest, iso, isoOrNull, toPage } from './pages.js'
import { createSecret, expiryOf } from './secrets.js'
import { requireTenant } from './tenants.js'

const toToken = ({ id, name, tenant, role, created, expires, revoked }: TokenRow): Token => ({
  id,
  name,
  tenant,
  role,
  created: iso(created),
  expires: isoOrNull(expires),
  revoked: isoOrNull(revoked),
})

async function insertToken({ db, now }: Write, request: TokenRequest): Promise<NewToken> {
  const { name, tenant = null, role = null } = request
  if (role !== null && !ROLES.includes(role))
    throw new Refusal('invalid', `There is no role "${role}". The roles are ${ROLES.join(', ')}.`)
  if (tenant !== null) await requireTenant(db, tenant)
  const { id, secret, hash } = createSecret('token')
  const expires = request.expires == null ? null : expiryOf(request.expires, now)
  const row = { id, hash, name, tenant, role, created: now, expires, revoked: null }
  await db.insertInto('tokens').values(row).execute()
  return { ...toToken(row), secret }
}

export const createToken = (database: Database, request: TokenRequest) =>
  database.write((write) => insertToken(write, request))

/** Of all the instances that ever start on a database, one gets a token. */
export const createFirstToken = (database: Database): Promise<NewToken | undefined> =>
  database.write(async (write) => {
    const any = await write.db.selectFrom('tokens').select('id').limit(1).executeTakeFirst()
    return any ? undefined : insertToken(write, { name: 'admin', tenant: null })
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
      .where((where) => where.and({ tenant: null, role: null, revoked: null, expires: null }))
      .where('id', '!=', id)
      .limit(1)
      .executeTakeFirst()
    if (!otherAdmin && roleOf(row) === 'admin' && row.expires === null)
      throw new Refusal(
        'conflict',
        'This is the last admin token that never expires. Create another before you revoke it.',
      )
    await db.updateTable('tokens').set({ revoked: now }).where('id', '=', id).execute()
    return toToken({ ...row, revoked: now })
  })

/** Every route under /api passes through here before its body is read. */
import type { FastifyInstance, FastifyRequest } from 'fastify'
import type { Role } from '../../api-types.js'
import { may, roleOf } from '../../roles.js'
import type { Db, TokenRow } from '../database/tables.js'
import { LIMITS } from '../limits.js'
import { Refusal } from '../refusal.js'
import { iso } from '../store/pages.js'
import { findToken } from '../store/tokens.js'
import { limitRate } from './rate-limit.js'

/**
 * A role admits tokens that have it or a higher one, for the tenant in the path. Where the path names no tenant,
 * they must be for every tenant. A route that names no access is for admins.
 */
export type Access = 'admin' | Role | 'any'

declare module 'fastify' {
  interface FastifyRequest {
    caller: TokenRow
  }
  interface FastifyContextConfig {
    access?: Access
  }
}

export const secretOf = ({ headers }: FastifyRequest) =>
  /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1]

/** Why a token or a link is no good, as the end of a sentence. */
export function faultOf(row: Pick<TokenRow, 'revoked' | 'expires'> | undefined): string | undefined {
  if (!row) return 'is not known to this workbench'
  if (row.revoked !== null) return 'has been revoked'
  return row.expires !== null && row.expires <= Date.now() ? `expired at ${iso(row.expires)}` : undefined
}

export function requireRole(token: TokenRow, needed: Role | 'admin'): void {
  if (may(roleOf(token), needed)) return
  if (needed === 'admin') throw new Refusal('forbidden', 'This needs an admin token.')
  const remedy = token.role === 'editor' ? 'Ask for a review instead.' : 'Ask an admin for another.'
  throw new Refusal(
    'forbidden',
    `This needs the role "${needed}", and the token has "${token.role}". ${remedy}`,
  )
}

export function guardRoutes(api: FastifyInstance, db: Db, requestsPerMinute: number): void {
  api.decorateRequest('caller')
  // Counted apart, so that a stranger at the same address cannot lock out a valid token.
  const limitAddress = limitRate(api, LIMITS.failedLoginsPerMinute, 'requests without a valid token')
  const limitToken = limitRate(api, requestsPerMinute, 'requests', ({ caller }) => caller.id)

  api.addHook('onRequest', async (request, reply) => {
    reply.header('cache-control', 'no-store').header('x-content-type-options', 'nosniff')
    const secret = secretOf(request)
    const token = secret ? await findToken(db, secret) : undefined
    const fault = faultOf(token)
    if (!token || fault) {
      await limitAddress(request, reply)
      reply.header('www-authenticate', 'Bearer')
      if (!secret)
        throw new Refusal('unauthorized', 'Send a token, as the header `Authorization: Bearer <token>`.')
      throw new Refusal('unauthorized', `The token ${fault}. Ask an admin for a new one.`)
    }
    request.caller = token
    await limitToken(request, reply)

    const { access = 'admin' } = request.routeOptions.config
    if (access === 'any') return
    const { tenant } = request.params as { tenant?: string }
    if (access !== 'admin' && token.tenant !== null && token.tenant !== tenant)
      throw new Refusal('forbidden', `This token is for the tenant "${token.tenant}" alone.`)
    requireRole(token, access)
  })
}

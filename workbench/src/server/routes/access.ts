/** Every route under /api passes through here before its body is read. */
import rateLimit from '@fastify/rate-limit'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { Db, TokenRow } from '../database/tables.js'
import { LIMITS } from '../limits.js'
import { Refusal } from '../refusal.js'
import { findToken } from '../store/tokens.js'

/** `tenant` admits admins, and tokens of the tenant in the path. A route that names none is for admins. */
export type Access = 'admin' | 'tenant' | 'any'

declare module 'fastify' {
  interface FastifyRequest {
    caller: TokenRow
  }
  interface FastifyContextConfig {
    access?: Access
  }
}

export async function guardRoutes(api: FastifyInstance, db: Db, requestsPerMinute: number): Promise<void> {
  await api.register(rateLimit, { global: false, timeWindow: 60_000 })
  api.decorateRequest('caller')

  function limiter(max: number, what: string, key?: { keyGenerator(request: FastifyRequest): string }) {
    const count = api.createRateLimit({ max, ...key })
    return async (request: FastifyRequest, reply: FastifyReply) => {
      const use = await count(request)
      if (use.isAllowed || !use.isExceeded) return
      reply.header('retry-after', use.ttlInSeconds)
      throw new Refusal(
        'rate_limited',
        `The limit is ${max} ${what} a minute. Try again in ${use.ttlInSeconds} s.`,
      )
    }
  }
  // Counted apart, so that a stranger at the same address cannot lock out a valid token.
  const limitAddress = limiter(LIMITS.failedLoginsPerMinute, 'requests without a valid token')
  const limitToken = limiter(requestsPerMinute, 'requests', { keyGenerator: ({ caller }) => caller.id })

  api.addHook('onRequest', async (request, reply) => {
    reply.header('cache-control', 'no-store').header('x-content-type-options', 'nosniff')
    const secret = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1]
    const token = secret ? await findToken(db, secret) : undefined
    if (!token || token.revoked !== null) {
      await limitAddress(request, reply)
      reply.header('www-authenticate', 'Bearer')
      if (!secret)
        throw new Refusal('unauthorized', 'Send a token, as the header `Authorization: Bearer <token>`.')
      const fault = token ? 'has been revoked' : 'is not known to this workbench'
      throw new Refusal('unauthorized', `The token ${fault}. Ask an admin for a new one.`)
    }
    request.caller = token
    await limitToken(request, reply)

    const { access = 'admin' } = request.routeOptions.config
    if (token.tenant === null || access === 'any') return
    if (access === 'admin') throw new Refusal('forbidden', 'This needs an admin token.')
    if ((request.params as { tenant?: string }).tenant !== token.tenant)
      throw new Refusal('forbidden', `This token is for the tenant "${token.tenant}" alone.`)
  })
}

import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { Refusal } from '../refusal.js'

/** Gives a check that counts a request, and throws past the limit. It counts by address, or by `keyGenerator`. */
export function limitRate(
  app: FastifyInstance,
  max: number,
  what: string,
  keyGenerator?: (request: FastifyRequest) => string,
) {
  const count = app.createRateLimit({ max, ...(keyGenerator && { keyGenerator }) })
  return async (request: FastifyRequest, reply: FastifyReply): Promise<void> => {
    const use = await count(request)
    if (use.isAllowed || !use.isExceeded) return
    reply.header('retry-after', use.ttlInSeconds)
    throw new Refusal(
      'rate_limited',
      `The limit is ${max} ${what} a minute. Try again in ${use.ttlInSeconds} s.`,
    )
  }
}

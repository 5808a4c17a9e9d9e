/** Where pages tell how their script did. It is public, so nothing that comes here is believed. */
import { normalizeIP } from '@fastify/rate-limit'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { z } from 'zod'
import type { Collector } from '../health/collector.js'
import { HEALTH } from '../health/limits.js'
import { createSampler } from '../health/sampler.js'
import { Refusal } from '../refusal.js'
import type { ScriptCache } from '../scripts/cache.js'
import type { ScriptAddress, Served } from '../scripts/load.js'
import { limitRate } from './rate-limit.js'
import * as is from './schemas.js'
import { QUIET, wellFormed } from './scripts.js'

const PATH = '/scripts/:tenant/:release/reports'

/** One line of plain text. Control characters could drive a terminal, and those for direction could disguise it. */
const toPlainText = (message: string): string =>
  message
    .slice(0, HEALTH.messageLength)
    .replace(/[\p{Cc}\p{Surrogate}\p{Bidi_Control}]+/gu, ' ')
    .trim()

const position = z.int32().min(1)
// Not strict, as pages may run a later version of the runtime.
const report = z.object({
  revision: is.whole.optional(),
  rate: z.number().positive().max(1).optional(),
  failed: z.boolean(),
  keyed: z.boolean().optional(),
  error: z
    .object({
      message: z.string().transform(toPlainText),
      frames: z.array(z.tuple([position, position])).max(HEALTH.frames),
    })
    .optional(),
})

type Request = FastifyRequest<{ Params: ScriptAddress; Body: string | undefined }>

function readReport(text = '') {
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch {
    throw new Refusal('invalid', 'The report is not valid JSON.')
  }
  return is.parse(report, value, 'report')
}

export function reportRoutes(app: FastifyInstance, scripts: ScriptCache, collector: Collector): void {
  const sampler = createSampler()
  const tenantOf = (request: FastifyRequest) => (request as Request).params.tenant
  // One holder of IPv6 addresses has a whole network of them, which counts as one.
  const senderOf = (request: FastifyRequest) => `${normalizeIP(request.ip)} ${tenantOf(request)}`
  const limitAddress = limitRate(app, HEALTH.perAddressPerMinute, 'reports from one address', senderOf)
  const countTraffic = app.createRateLimit({ max: HEALTH.trafficPerAddressPerMinute, keyGenerator: senderOf })
  const limitTenant = limitRate(app, HEALTH.perTenantPerMinute, 'reports for one tenant', tenantOf)

  // Pages send `text/plain`, which needs no preflight.
  app.removeAllContentTypeParsers()
  app.addContentTypeParser('*', { parseAs: 'string' }, (_request, text, done) => done(null, text))

  async function scriptFor(request: FastifyRequest, reply: FastifyReply): Promise<Served> {
    const { params } = request as Request
    reply.header('access-control-allow-origin', '*')
    const found = wellFormed(params)
      ? await scripts.get(params)
      : new Refusal('not_found', 'There is no such script.')
    if (found instanceof Refusal) throw found
    return found
  }

  // A CDN answers this for most pages, and those outside the sample then send nothing.
  app.get(PATH, QUIET, async (request, reply) => {
    await scriptFor(request, reply)
    return reply
      .header('cache-control', 'public, max-age=60')
      .send({ rate: sampler.rateFor(tenantOf(request)) })
  })

  async function admit(request: FastifyRequest, reply: FastifyReply): Promise<void> {
    await scriptFor(request, reply)
    // What the limits turn away still shows that pages should report less, unless one sender makes all that traffic.
    const traffic = await countTraffic(request)
    if (traffic.isAllowed || !traffic.isExceeded) sampler.count(tenantOf(request))
    await limitAddress(request, reply)
    await limitTenant(request, reply)
  }

  app.post(PATH, { ...QUIET, bodyLimit: HEALTH.bodyBytes, onRequest: admit }, async (request, reply) => {
    const { params, body } = request as Request
    const { tenant, release } = params
    const { stable = 0 } = await scriptFor(request, reply)
    // A script that did not arrive, or that is older than reports are, has not said which revision it is.
    const { revision = stable, rate, failed, keyed, error } = readReport(body)
    // The rate only scales the loads that are shown. Every decision counts reports.
    const loads = rate === undefined ? 0 : 1 / Math.max(rate, sampler.rateFor(tenant) / 4)
    collector.add({ tenant, release, revision, loads, failed, keyed, error })
    return reply.code(204).send()
  })
}

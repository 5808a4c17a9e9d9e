/** The public routes, which storefronts load through a CDN. */
import type { FastifyInstance, FastifyReply, FastifyRequest, RouteShorthandOptions } from 'fastify'
import type { ScriptPointer } from '../../api-types.js'
import { Refusal } from '../refusal.js'
import type { Script, ScriptAddress, ScriptCache } from '../script-cache.js'
import { ID_PATTERN } from './schemas.js'

const JAVASCRIPT = 'text/javascript; charset=utf-8'
const IMMUTABLE = 'public, max-age=31536000, immutable'

type Request = FastifyRequest<{ Params: ScriptAddress }>

export function scriptRoutes(app: FastifyInstance, cache: ScriptCache, cdnSeconds: number): void {
  // Browsers ask each time, and a CDN answers for a few seconds, or for a day if this server is down.
  const mutable = `public, max-age=0, s-maxage=${cdnSeconds}, stale-if-error=86400`

  /** Sets the headers, and tells whether the caller has this version. */
  function isFresh({ headers }: Request, reply: FastifyReply, etag: string, cacheControl: string): boolean {
    reply.header('etag', etag).header('cache-control', cacheControl)
    // A proxy that compresses sends the tag back weakened, as W/"…".
    return headers['if-none-match']?.includes(etag) ?? false
  }

  function serve(url: string, send: (request: Request, reply: FastifyReply, script: Script) => void): void {
    // No log line, and no logger of its own, for each page load.
    const options: RouteShorthandOptions = { childLoggerFactory: (logger) => logger }
    app.get<{ Params: ScriptAddress }>(url, options, (request, reply) => {
      reply.header('access-control-allow-origin', '*')
      reply.header('cross-origin-resource-policy', 'cross-origin')
      reply.header('x-content-type-options', 'nosniff')
      const { tenant, release, hash = 'none' } = request.params
      if (!ID_PATTERN.test(tenant) || !ID_PATTERN.test(release) || !/^[\w-]+$/.test(hash))
        throw new Refusal('not_found', 'A script is at /scripts/<tenant>/<release>.js.')

      const answer = (found: Script | Refusal) =>
        found instanceof Refusal ? void reply.send(found) : send(request, reply, found)
      const found = cache.get(request.params)
      if (found instanceof Promise) found.then(answer).catch((error) => reply.send(error))
      else answer(found)
    })
  }

  const sendScript = (cacheControl: string) => (request: Request, reply: FastifyReply, script: Script) => {
    if (isFresh(request, reply, script.etag, cacheControl)) reply.code(304).send()
    else reply.header('content-type', JAVASCRIPT).send(script.body)
  }

  serve('/scripts/:tenant/:release.js', sendScript(mutable))
  serve('/scripts/:tenant/:release/:hash.js', sendScript(IMMUTABLE))
  serve('/scripts/:tenant/:release.json', (request, reply, { hash, etag, integrity }) => {
    const pointer: ScriptPointer = { url: `${request.params.release}/${hash}.js`, integrity }
    if (isFresh(request, reply, etag, mutable)) reply.code(304).send()
    else reply.send(pointer)
  })
}

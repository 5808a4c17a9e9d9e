/** The public routes, which storefronts load through a CDN. They are on the path of every page load. */
import type { FastifyInstance, RouteShorthandOptions } from 'fastify'
import type { ScriptPointer } from '../../api-types.js'
import { Refusal } from '../refusal.js'
import type { Script, ScriptAddress, ScriptCache } from '../script-cache.js'
import { ID_PATTERN } from './schemas.js'

const JAVASCRIPT = 'text/javascript; charset=utf-8'

/** No logger of its own for each request, as none of them is logged. */
const QUIET: RouteShorthandOptions = { childLoggerFactory: (logger) => logger }

const wellFormed = ({ tenant, release, hash }: ScriptAddress) =>
  ID_PATTERN.test(tenant) && ID_PATTERN.test(release) && (hash === undefined || ID_PATTERN.test(hash))

function pointerTo({ hash, integrity }: Script, { release }: ScriptAddress): Buffer {
  const pointer: ScriptPointer = { url: `${release}/${hash}.js`, integrity }
  return Buffer.from(JSON.stringify(pointer))
}

export function scriptRoutes(app: FastifyInstance, cache: ScriptCache, cdnSeconds: number): void {
  function serve(url: string, type: string, caching: string, bodyOf: typeof pointerTo): void {
    const common = Object.entries({
      'cache-control': caching,
      'access-control-allow-origin': '*',
      'cross-origin-resource-policy': 'cross-origin',
      'x-content-type-options': 'nosniff',
    }).flat()

    app.get<{ Params: ScriptAddress }>(url, QUIET, ({ params, headers }, reply) => {
      function answer(found: Script | Refusal): void {
        if (found instanceof Refusal) return void reply.header('access-control-allow-origin', '*').send(found)
        // Node writes a flat list of headers as it stands, which saves a good part of the time of a request.
        const { raw } = reply.hijack()
        // A proxy that compresses sends the tag back weakened, as W/"…".
        if (headers['if-none-match']?.includes(found.etag))
          return void raw.writeHead(304, [...common, 'etag', found.etag]).end()
        const body = bodyOf(found, params)
        const own = ['etag', found.etag, 'content-type', type, 'content-length', `${body.length}`]
        raw.writeHead(200, common.concat(own)).end(body)
      }

      const found = wellFormed(params)
        ? cache.get(params)
        : new Refusal('not_found', 'A script is at /scripts/<tenant>/<release>.js.')
      if (found instanceof Promise) found.then(answer).catch((error) => reply.send(error))
      else answer(found)
    })
  }

  // Browsers ask each time. A CDN answers for a few seconds, or for a day if this server is down.
  const current = `public, max-age=0, s-maxage=${cdnSeconds}, stale-if-error=86400`
  const immutable = 'public, max-age=31536000, immutable'
  serve('/scripts/:tenant/:release.js', JAVASCRIPT, current, ({ body }) => body)
  serve('/scripts/:tenant/:release/:hash.js', JAVASCRIPT, immutable, ({ body }) => body)
  serve('/scripts/:tenant/:release.json', 'application/json; charset=utf-8', current, pointerTo)
}

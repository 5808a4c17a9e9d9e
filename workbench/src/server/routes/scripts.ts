/** The public routes, which storefronts load through a CDN. They are on the path of every page load. */
import type { IncomingHttpHeaders } from 'node:http'
import { negotiate } from '@fastify/accept-negotiator'
import type { FastifyInstance, RouteShorthandOptions } from 'fastify'
import type { ScriptPointer } from '../../api-types.js'
import { ASSETS_URL } from '../compile/assets-url.js'
import type { Metrics } from '../metrics.js'
import { Refusal } from '../refusal.js'
import type { ScriptCache } from '../scripts/cache.js'
import type { Address, ScriptAddress, Served } from '../scripts/load.js'
import { ID_PATTERN } from './schemas.js'

/** No logger of its own for each request, as none of them is logged. */
export const QUIET: RouteShorthandOptions = { childLoggerFactory: (logger) => logger }

export function wellFormed(address: Address): boolean {
  if (!ID_PATTERN.test(address.tenant)) return false
  if ('asset' in address) return !address.asset.includes('\0')
  return ID_PATTERN.test(address.release) && (address.hash === undefined || ID_PATTERN.test(address.hash))
}

function pointerTo({ hash, integrity }: Served, address: Address): Pick<Served, 'type' | 'body'> {
  const pointer: ScriptPointer = { url: `${(address as ScriptAddress).release}/${hash}.js`, integrity }
  return { type: 'application/json; charset=utf-8', body: Buffer.from(JSON.stringify(pointer)) }
}

/** Nothing where the body should go as it is. */
function preferredForm({ compressed = [] }: Served, headers: IncomingHttpHeaders) {
  const encodings = [...compressed.map(({ encoding }) => encoding), 'identity']
  const preferred = negotiate(headers['accept-encoding']?.toLowerCase() ?? '', encodings)
  return compressed.find(({ encoding }) => encoding === preferred)
}

/** A browser with no proxy before it, as on a developer's machine. */
const isDirect = (headers: IncomingHttpHeaders): boolean =>
  headers['sec-fetch-dest'] !== undefined &&
  !(headers.via || headers.forwarded || headers['x-forwarded-for'] || headers['cdn-loop'])

const headerList = (caching: string, more?: Record<string, string>): string[] =>
  Object.entries({
    'cache-control': caching,
    vary: 'accept-encoding',
    'access-control-allow-origin': '*',
    'cross-origin-resource-policy': 'cross-origin',
    'x-content-type-options': 'nosniff',
    ...more,
  }).flat()

export function scriptRoutes(
  app: FastifyInstance,
  cache: ScriptCache,
  cdnSeconds: number,
  metrics: Metrics,
): void {
  function serve(
    url: string,
    headersFor: (request: IncomingHttpHeaders) => string[],
    contentOf?: typeof pointerTo,
  ): void {
    app.get<{ Params: Address }>(url, QUIET, ({ params, headers }, reply) => {
      function refuse(error: unknown): void {
        metrics.scripts.refused++
        reply.header('access-control-allow-origin', '*').send(error)
      }
      function answer(found: Served | Refusal): void {
        if (found instanceof Refusal) return refuse(found)
        metrics.scripts.served++
        // Node writes a flat list of headers as it stands, which saves a good part of the time of a request.
        const { raw } = reply.hijack()
        const common = headersFor(headers)
        const packed = contentOf ? undefined : preferredForm(found, headers)
        const { etag } = packed ?? found
        // A proxy that changes the encoding sends the tag back weakened, as W/"…".
        if (headers['if-none-match']?.includes(etag))
          return void raw.writeHead(304, [...common, 'etag', etag]).end()
        const plain = contentOf?.(found, params) ?? found
        const { body } = packed ?? plain
        const own = [
          'etag',
          etag,
          'last-modified',
          found.modified,
          'content-type',
          plain.type,
          'content-length',
          `${body.length}`,
        ]
        if (packed) own.push('content-encoding', packed.encoding)
        raw.writeHead(200, common.concat(own)).end(body)
      }

      const found = wellFormed(params)
        ? cache.get(params)
        : new Refusal('not_found', 'A script is at /scripts/<tenant>/<release>.js.')
      if (found instanceof Promise) found.then(answer).catch(refuse)
      else answer(found)
    })
  }

  // A cache answers for a few seconds, or for a day if this server is down. `s-maxage` would spare browsers
  // those seconds, but it forbids a shared cache to serve anything stale (RFC 9111, 5.2.2.10).
  const freshFor = (seconds: number) => headerList(`public, max-age=${seconds}, stale-if-error=86400`)
  const [direct, proxied] = [freshFor(0), freshFor(cdnSeconds)]
  const current = (request: IncomingHttpHeaders) => (isDirect(request) ? direct : proxied)
  serve('/scripts/:tenant/:release.js', current)
  serve('/scripts/:tenant/:release.json', current, pointerTo)

  const forever = 'public, max-age=31536000, immutable'
  const immutable = headerList(forever)
  serve('/scripts/:tenant/:release/:hash.js', () => immutable)

  // This origin holds the editor's tokens, so a tenant's file must run nothing if it is opened as a page.
  const inert = headerList(forever, { 'content-security-policy': "default-src 'none'; sandbox" })
  // A script finds its assets from its own URL, and it has two.
  serve(`/scripts/:tenant/${ASSETS_URL}:asset`, () => inert)
  serve(`/scripts/:tenant/:release/${ASSETS_URL}:asset`, () => inert)
}

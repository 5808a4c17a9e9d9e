import type { FastifyInstance } from 'fastify'
import { Refusal } from '../refusal.js'

const utf8 = new TextDecoder('utf-8', { fatal: true })

/** JSON alone. Fastify's own parser would turn bytes in another encoding into U+FFFD, and store those. */
export function acceptJson(api: FastifyInstance): void {
  const parseJson = api.getDefaultJsonParser('error', 'error')
  api.removeAllContentTypeParsers()
  api.addContentTypeParser<Buffer>('application/json', { parseAs: 'buffer' }, (request, bytes, done) => {
    if (!bytes.length) return done(null, undefined)
    let text: string
    try {
      text = utf8.decode(bytes)
    } catch {
      return done(new Refusal('invalid', 'The body is not UTF-8. Encode the JSON as UTF-8.'))
    }
    void parseJson(request, text, done)
  })
}

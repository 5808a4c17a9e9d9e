import type { FastifyInstance, FastifyServerOptions } from 'fastify'
import type { Settings } from './options.js'
import { SECRET_PATTERN } from './store/secrets.js'

/** Headers are never logged. The filter catches a token that a caller has pasted somewhere else. */
export const loggerOptions = ({ log, logLevel }: Settings): FastifyServerOptions['logger'] =>
  log ? { level: logLevel, stream: { write: (line) => log(line.replace(SECRET_PATTERN, '[token]')) } } : false

export function logRequests(api: FastifyInstance): void {
  api.addHook('onResponse', async ({ log, method, url, ip, caller }, { statusCode, elapsedTime }) => {
    const who = caller && { caller: caller.name, tokenId: caller.id }
    log.info(
      { method, path: url.split('?')[0], status: statusCode, ms: Math.round(elapsedTime), ip, ...who },
      'request',
    )
  })
}

/** Turns whatever went wrong into the one error shape, with the cause where it is the caller's. */
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify'
import { isOutage } from '../database/outage.js'
import { megabytes } from '../limits.js'
import { Refusal } from '../refusal.js'

const RETRY_SECONDS = 5

function toRefusal(error: FastifyError, request: FastifyRequest): Refusal {
  if (error instanceof Refusal) return error
  if (error.code === 'FST_ERR_CTP_BODY_TOO_LARGE')
    return new Refusal(
      'too_large',
      `The body is over the limit of ${megabytes(request.routeOptions.bodyLimit)}.`,
    )
  if (error.code === 'FST_ERR_CTP_INVALID_MEDIA_TYPE')
    return new Refusal('invalid', 'Send the body as JSON, with `Content-Type: application/json`.')
  if (error.statusCode && error.statusCode < 500) return new Refusal('invalid', error.message)
  if (isOutage(error)) {
    request.log.warn(
      { cause: error.message || error.code, request: request.id },
      'the database is out of reach',
    )
    return new Refusal('unavailable', 'The database is out of reach. Try again in a few seconds.')
  }
  request.log.error({ err: error, request: request.id }, 'request failed')
  return new Refusal('internal', `The server met a fault. Its log has the details, under ${request.id}.`)
}

export function sendFailure(error: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
  const { status, body } = toRefusal(error, request)
  if (status === 503) reply.header('retry-after', RETRY_SECONDS)
  reply.code(status).header('cache-control', 'no-store').type('application/json; charset=utf-8').send(body)
}

export function sendNotFound(request: FastifyRequest): never {
  throw new Refusal('not_found', `There is no route ${request.method} ${request.url.split('?')[0]}.`)
}

import type { FastifyInstance, HTTPMethods } from 'fastify'
import { z } from 'zod'
import type { TokenRow } from '../database/tables.js'
import type { Access } from './access.js'
import { digits, id, parse } from './schemas.js'

/** A path parameter means the same in every route. */
const PARAMS = z.object({
  tenant: id,
  release: id,
  token: id,
  link: id,
  revision: digits(),
  job: digits(),
  review: digits(),
})
const anyParams = PARAMS.partial()
const noQuery = z.strictObject({})

type ParamNames<Path> = Path extends `${string}:${infer Name}/${infer Rest}`
  ? Name | ParamNames<Rest>
  : Path extends `${string}:${infer Name}`
    ? Name
    : never

type Params<Path> = Pick<z.output<typeof PARAMS>, ParamNames<Path> & keyof typeof PARAMS.shape>

interface Options<Query, Body> {
  access: Access
  query?: z.ZodType<Query>
  body?: z.ZodType<Body>
  bodyLimit?: number
  status?: number
}

/** Declares a route whose handler gets only checked input. A string that it returns is JSON already. */
export type Route = <Line extends `${HTTPMethods} /${string}`, Query = unknown, Body = unknown>(
  line: Line,
  options: Options<Query, Body>,
  handle: (input: Params<Line> & { query: Query; body: Body; caller: TokenRow }) => Promise<unknown>,
) => void

export const routesOf =
  (api: FastifyInstance): Route =>
  (line, { access, query, body, bodyLimit, status = 200 }, handle) => {
    const [method, url] = line.split(' ') as [HTTPMethods, string]
    api.route({
      method,
      url,
      bodyLimit,
      config: { access },
      async handler(request, reply) {
        const input = {
          ...parse(anyParams, request.params, 'path'),
          query: parse(query ?? noQuery, request.query, 'query'),
          body: body && parse(body, request.body, 'body'),
          caller: request.caller,
        }
        const answer = await handle(input as Parameters<typeof handle>[0])
        return reply.code(status).type('application/json; charset=utf-8').send(answer)
      },
    })
  }

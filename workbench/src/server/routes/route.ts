import type { FastifyInstance, HTTPMethods } from 'fastify'
import { z } from 'zod'
import type { Seen } from '../../api-types.js'
import type { Context } from '../context.js'
import type { Db, TokenRow } from '../database/tables.js'
import { Refusal } from '../refusal.js'
import { holdTo } from '../seen.js'
import type { Access } from './access.js'
import { digits, id, parse, time, whole } from './schemas.js'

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
  /** It creates a job, and so may name the dry run that was seen. */
  makesJob?: boolean
}

interface Input<Query, Body> {
  query: Query
  body: Body
  caller: TokenRow
  seen: Seen
  /** The only way to the database that a route has, so that none can write past what was `seen`. */
  context: Context
  /** For reading. */
  db: Db
}

/** Declares a route whose handler gets only checked input. A string that it returns is JSON already. */
export type Route = <Line extends `${HTTPMethods} /${string}`, Query = unknown, Body = unknown>(
  line: Line,
  options: Options<Query, Body>,
  handle: (input: Params<Line> & Input<Query, Body>) => Promise<unknown>,
) => void

const SEEN_OF_TENANT = {
  draft: whole,
  published: whole.nullable(),
  review: whole.nullable(),
  rollout: z.object({ started: time, revision: whole, percent: whole }).nullable(),
}

function readSeen(schema: z.ZodType<Seen>, header: string): Seen {
  let value: unknown
  try {
    value = JSON.parse(header)
  } catch {
    throw new Refusal('invalid', 'The header Workbench-Seen is not JSON. Write it as {"draft":12}.')
  }
  return parse(schema, value, 'Workbench-Seen')
}

export const routesOf =
  (api: FastifyInstance, context: Context): Route =>
  (line, { access, query, body, bodyLimit, status = 200, makesJob }, handle) => {
    const [method, url] = line.split(' ') as [HTTPMethods, string]
    // A part that the route could not compare is refused, or the caller would trust a check that was never made.
    const seenSchema = z
      .strictObject({
        release: id.nullable(),
        ...(url.includes(':tenant') && SEEN_OF_TENANT),
        ...(makesJob && { dryRun: whole }),
      })
      .partial() as z.ZodType<Seen>

    api.route({
      method,
      url,
      bodyLimit,
      config: { access },
      async handler(request, reply) {
        const params = parse(anyParams, request.params, 'path')
        const header = request.headers['workbench-seen']
        const seen = header === undefined ? {} : readSeen(seenSchema, String(header))
        const held = await holdTo(context, seen, params.tenant)
        const input = {
          ...params,
          query: parse(query ?? noQuery, request.query, 'query'),
          body: body && parse(body, request.body, 'body'),
          caller: request.caller,
          seen,
          context: held,
          db: context.database.db,
        }
        const answer = await handle(input as Parameters<typeof handle>[0])
        return reply.code(status).type('application/json; charset=utf-8').send(answer)
      },
    })
  }

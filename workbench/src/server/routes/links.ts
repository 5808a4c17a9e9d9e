/** Links that show one revision on the tenant's own page, to someone with no token. */
import type { FastifyInstance } from 'fastify'
import { z } from 'zod'
import type { SharedRevision } from '../../api-types.js'
import { roleOf } from '../../roles.js'
import type { Context } from '../context.js'
import type { TokenRow } from '../database/tables.js'
import { LIMITS } from '../limits.js'
import { Refusal } from '../refusal.js'
import { revisionTree } from '../store/history.js'
import { createLink, findLink, listLinks, revokeLink } from '../store/links.js'
import { iso } from '../store/pages.js'
import { requireRelease } from '../store/releases.js'
import { requireTenant } from '../store/tenants.js'
import { faultOf, secretOf } from './access.js'
import { limitRate } from './rate-limit.js'
import type { Route } from './route.js'
import * as is from './schemas.js'

const request = z.strictObject({
  revision: is.whole,
  expires: is.time.optional(),
  page: z
    .url({ protocol: /^https?$/ })
    .max(2000)
    .optional(),
})

/**
 * Every tenant's site lets this workbench run code in it. So a link that could name any page would run one
 * tenant's code on another's site, for whoever opens it.
 */
function pageFor(asked: string | undefined, own: string | undefined, caller: TokenRow): string {
  const page = asked ?? own
  if (page === undefined)
    throw new Refusal(
      'invalid',
      "The workbench does not know this tenant's site. Start it with --preview-url, or have an admin name the `page`.",
    )
  const { href, origin } = new URL(page)
  if (roleOf(caller) === 'admin' || (own && origin === new URL(own).origin)) return href
  const allowed = own ? `on ${new URL(own).origin}` : 'that --preview-url gives'
  throw new Refusal(
    'forbidden',
    `Only an admin may link to ${origin}. This token may link to pages ${allowed}.`,
  )
}

export function linkRoutes(route: Route, { database, settings }: Context): void {
  const { db } = database

  route('GET /tenants/:tenant/links', { access: 'viewer', query: is.pageByTime }, async ({ tenant, query }) =>
    listLinks(db, (await requireTenant(db, tenant)).id, query),
  )

  route(
    'POST /tenants/:tenant/links',
    { access: 'editor', body: request, status: 201 },
    ({ tenant, body, caller }) => {
      const page = pageFor(body.page, settings.previewUrl?.replaceAll('{tenant}', tenant), caller)
      return createLink(
        database,
        { tenant, revision: body.revision, page, author: caller.name },
        body.expires,
      )
    },
  )

  route('DELETE /tenants/:tenant/links/:link', { access: 'editor' }, ({ tenant, link }) =>
    revokeLink(database, tenant, link),
  )
}

/** All that a link's secret opens. It is no token, so nothing under /api takes it. */
export function sharedRoute(app: FastifyInstance, { database: { db }, compiler }: Context): void {
  const limit = limitRate(app, LIMITS.linkRequestsPerMinute, 'requests for shared revisions')
  const query = z.strictObject({ release: is.id.optional() })

  app.get('/shared', { onRequest: limit }, async (incoming, reply): Promise<SharedRevision> => {
    reply.header('cache-control', 'no-store').header('x-content-type-options', 'nosniff')
    const link = await findLink(db, secretOf(incoming) ?? '')
    const fault = faultOf(link)
    if (!link || fault) throw new Refusal('unauthorized', `This link ${fault}. Ask its sender for a new one.`)

    const { tenant, revision, page, expires } = link
    const { name } = await requireTenant(db, tenant)
    const release = await requireRelease(db, is.parse(query, incoming.query, 'query').release)
    const { script } = await compiler.requests.standalone(await revisionTree(db, tenant, revision), release)
    // The problems would quote the sources.
    if (script === null)
      throw new Refusal(
        'does_not_compile',
        `Revision ${revision} does not compile on release ${release.id}. Tell the link's sender.`,
      )
    return {
      name,
      revision,
      page,
      expires: iso(expires),
      namespace: release.namespace,
      release: release.id,
      script,
    }
  })
}

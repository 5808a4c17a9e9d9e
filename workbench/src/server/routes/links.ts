/** Links that show one revision on the tenant's own page, to someone with no token. */
import type { FastifyInstance } from 'fastify'
import { z } from 'zod'
import type { NewLink, Problem, SharedRevision } from '../../api-types.js'
import { roleOf } from '../../roles.js'
import type { Context } from '../context.js'
import { readState } from '../database/open.js'
import type { Db, ReleaseRow, TenantRow, TokenRow } from '../database/tables.js'
import { LIMITS } from '../limits.js'
import { Refusal } from '../refusal.js'
import { revisionTree } from '../store/history.js'
import { createLink, findLink, listLinks, revokeLink } from '../store/links.js'
import { iso } from '../store/pages.js'
import { currentRelease, findRelease, newestReleases, requireRelease } from '../store/releases.js'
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
  release: is.id.optional(),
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

const isOn = async (db: Db, tenant: TenantRow) => tenant.enabled === 1 && (await readState(db)).enabled === 1

async function warningsAbout(
  { database: { db }, compiler }: Context,
  tenant: TenantRow,
  { revision, release: releaseId }: z.output<typeof request>,
): Promise<Problem[]> {
  const messages = (await isOn(db, tenant))
    ? []
    : ['Overrides are switched off, and the link shows nothing until they are on.']
  const release = await (releaseId === undefined ? currentRelease(db) : requireRelease(db, releaseId))
  const tree = await revisionTree(db, tenant.id, revision)
  if (release && (await compiler.requests.standalone(tree, release)).script === null)
    messages.push(
      `Revision ${revision} does not compile on release ${release.id}, so a page that runs that release cannot show it.`,
    )
  return messages.map((message) => ({ message }))
}

export function linkRoutes(route: Route): void {
  route(
    'GET /tenants/:tenant/links',
    { access: 'viewer', query: is.pageByTime },
    async ({ tenant, query, db }) => listLinks(db, (await requireTenant(db, tenant)).id, query),
  )

  route(
    'POST /tenants/:tenant/links',
    { access: 'editor', body: request, status: 201 },
    async ({ tenant, body, caller, context, db }): Promise<NewLink> => {
      const page = pageFor(body.page, context.settings.previewUrl?.replaceAll('{tenant}', tenant), caller)
      const warnings = await warningsAbout(context, await requireTenant(db, tenant), body)
      const values = { tenant, revision: body.revision, page, author: caller.name, token: caller.id }
      return {
        ...(await createLink(context.database, values, body.expires)),
        ...(warnings.length > 0 && { warnings }),
      }
    },
  )

  route('DELETE /tenants/:tenant/links/:link', { access: 'editor' }, ({ tenant, link, context }) =>
    revokeLink(context.database, tenant, link),
  )
}

/** The current release may not be deployed yet. Any script will do to open the page, which then names its own. */
async function likelyReleases(db: Db, { written_for: writtenFor }: TenantRow): Promise<ReleaseRow[]> {
  const published = writtenFor === null ? undefined : await findRelease(db, writtenFor)
  return [
    await requireRelease(db, undefined),
    ...(published ? [published] : []),
    ...(await newestReleases(db, 10)),
  ]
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

    const { revision, page, expires } = link
    const tenant = await requireTenant(db, link.tenant)
    if (!(await isOn(db, tenant)))
      throw new Refusal('switched_off', "These overrides are switched off. Tell the link's sender.")
    const asked = is.parse(query, incoming.query, 'query').release
    const releases =
      asked === undefined ? await likelyReleases(db, tenant) : [await requireRelease(db, asked)]
    const tree = await revisionTree(db, tenant.id, revision)
    for (const release of releases) {
      const { script } = await compiler.requests.standalone(tree, release)
      const { id, namespace } = release
      if (script !== null)
        return { name: tenant.name, revision, page, expires: iso(expires), namespace, release: id, script }
    }
    // The problems would quote the sources.
    throw new Refusal(
      'does_not_compile',
      `Revision ${revision} does not compile on release ${releases[0]!.id}. Tell the link's sender.`,
    )
  })
}

import { z } from 'zod'
import type { Cause } from '../../api-types.js'
import type { Context } from '../context.js'
import type { TokenRow } from '../database/tables.js'
import { reviseDraft, tenantState } from '../drafts.js'
import { LIMITS } from '../limits.js'
import { publish } from '../publish.js'
import type { Origin } from '../store/changes.js'
import { getRevision, listPublications, listRevisions, revisionTree } from '../store/history.js'
import { createTenant, getTenant, listTenants, requireTenant, updateTenant } from '../store/tenants.js'
import { loadTree, toTree } from '../store/trees.js'
import type { Route } from './route.js'
import * as is from './schemas.js'

const origin = (caller: TokenRow, cause: Cause, message: string): Origin => ({
  author: caller.name,
  cause,
  message,
  job: null,
})

export function tenantRoutes(route: Route, context: Context): void {
  const { database } = context
  const { db } = database
  const existing = async (id: string) => (await requireTenant(db, id)).id

  const filter = is.pageById.extend({
    search: is.text(LIMITS.nameLength).optional(),
    conflicts: z.stringbool().optional(),
  })
  route('GET /tenants', { access: 'any', query: filter }, ({ query, caller }) =>
    listTenants(db, { ...query, only: caller.tenant }),
  )

  const newTenant = z.strictObject({ id: is.id, name: is.name.optional() })
  route('POST /tenants', { access: 'admin', body: newTenant, status: 201 }, ({ body }) =>
    createTenant(database, body.id, body.name ?? body.id),
  )

  route('GET /tenants/:tenant', { access: 'tenant' }, ({ tenant }) => getTenant(db, tenant))

  // For admins, so that a tenant cannot turn back on what the operator has turned off.
  const changes = z.strictObject({ name: is.name.optional(), enabled: z.boolean().optional() })
  route('PATCH /tenants/:tenant', { access: 'admin', body: changes }, ({ tenant, body }) =>
    updateTenant(database, tenant, body),
  )

  const against = z.strictObject({ release: is.id.optional() })
  route('GET /tenants/:tenant/state', { access: 'tenant', query: against }, ({ tenant, query }) =>
    tenantState(context, tenant, query.release),
  )

  const save = z.strictObject({ base: is.whole, files: is.files, message: is.message.default('') })
  route(
    'PUT /tenants/:tenant/draft',
    { access: 'tenant', body: save, bodyLimit: LIMITS.saveBodyBytes },
    ({ tenant, body, caller }) => {
      const tree = toTree(is.requireStorable(body.files))
      return reviseDraft(context, tenant, body.base, origin(caller, 'save', body.message), async () => tree)
    },
  )

  const toPublish = z.strictObject({ revision: is.whole, release: is.id.optional() })
  route('POST /tenants/:tenant/publish', { access: 'tenant', body: toPublish }, ({ tenant, body, caller }) =>
    publish(context, tenant, body, caller.name),
  )

  const discard = z.strictObject({ base: is.whole })
  route('POST /tenants/:tenant/discard', { access: 'tenant', body: discard }, ({ tenant, body, caller }) =>
    reviseDraft(context, tenant, body.base, origin(caller, 'discard', 'Discard the draft'), (held, row) =>
      loadTree(held, row.published_tree),
    ),
  )

  const restore = discard.extend({ revision: is.whole })
  route('POST /tenants/:tenant/restore', { access: 'tenant', body: restore }, ({ tenant, body, caller }) => {
    const cause = origin(caller, 'restore', `Restore revision ${body.revision}`)
    return reviseDraft(context, tenant, body.base, cause, (held) => revisionTree(held, tenant, body.revision))
  })

  route('GET /tenants/:tenant/revisions', { access: 'tenant', query: is.pageByNumber }, async (input) =>
    listRevisions(db, await existing(input.tenant), input.query),
  )

  route('GET /tenants/:tenant/revisions/:revision', { access: 'tenant' }, async ({ tenant, revision }) =>
    getRevision(db, await existing(tenant), revision),
  )

  route('GET /tenants/:tenant/publications', { access: 'tenant', query: is.pageByTime }, async (input) =>
    listPublications(db, await existing(input.tenant), input.query),
  )
}

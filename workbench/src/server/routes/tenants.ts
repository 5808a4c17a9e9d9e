import { z } from 'zod'
import type { Db } from '../database/tables.js'
import { revertDraft, saveDraft } from '../drafts.js'
import { LIMITS } from '../limits.js'
import { publish } from '../publish.js'
import { tenantStanding, tenantState } from '../standing.js'
import { eraseTenant } from '../store/erase.js'
import { getRevision, listPublications, listRevisions } from '../store/history.js'
import { abortRollout, listRollouts } from '../store/rollouts.js'
import { createTenant, getTenant, listTenants, requireTenant, updateTenant } from '../store/tenants.js'
import type { Route } from './route.js'
import * as is from './schemas.js'

const existing = async (db: Db, id: string) => (await requireTenant(db, id)).id

export function tenantRoutes(route: Route): void {
  const filter = is.pageById.extend({
    search: is.text(LIMITS.nameLength).optional(),
    conflicts: z.stringbool().optional(),
  })
  route('GET /tenants', { access: 'any', query: filter }, ({ query, caller, db }) =>
    listTenants(db, { ...query, only: caller.tenant }),
  )

  const newTenant = z.strictObject({ id: is.id, name: is.name.optional() })
  route('POST /tenants', { access: 'admin', body: newTenant, status: 201 }, ({ body, context }) =>
    createTenant(context.database, body.id, body.name ?? body.id),
  )

  route('GET /tenants/:tenant', { access: 'viewer' }, ({ tenant, db }) => getTenant(db, tenant))

  // For admins, so that a tenant cannot turn back on what the operator has turned off.
  const changes = z.strictObject({ name: is.name.optional(), enabled: z.boolean().optional() })
  route('PATCH /tenants/:tenant', { access: 'admin', body: changes }, ({ tenant, body, context }) =>
    updateTenant(context.database, tenant, body),
  )

  route('DELETE /tenants/:tenant', { access: 'admin' }, async ({ tenant, caller, context }) => {
    const erased = await eraseTenant(context.database, tenant)
    context.log.warn({ tenant, caller: caller.name }, 'a tenant was erased')
    return erased
  })

  const against = z.strictObject({ release: is.id.optional(), check: z.stringbool().default(true) })
  route(
    'GET /tenants/:tenant/state',
    { access: 'viewer', query: against },
    ({ tenant, query, caller, context }) => tenantState(context, tenant, caller.name, query),
  )

  route('GET /tenants/:tenant/standing', { access: 'viewer' }, async ({ tenant, caller, db }) =>
    tenantStanding(db, await requireTenant(db, tenant), caller.name),
  )

  const save = z.strictObject({ base: is.whole, files: is.files, message: is.message.default('') })
  route(
    'PUT /tenants/:tenant/draft',
    { access: 'editor', body: save, bodyLimit: LIMITS.saveBodyBytes },
    ({ tenant, body, caller, context }) =>
      saveDraft(context, tenant, { ...body, files: is.requireStorable(body.files) }, caller),
  )

  const toPublish = z.strictObject({
    revision: is.whole,
    release: is.id.optional(),
    percent: z.int().min(1).max(100).optional(),
    anyway: z.boolean().optional(),
  })
  route(
    'POST /tenants/:tenant/publish',
    { access: 'publisher', body: toPublish },
    ({ tenant, body, caller, context }) => publish(context, tenant, body, caller.name),
  )

  route(
    'GET /tenants/:tenant/rollouts',
    { access: 'viewer', query: is.pageByTime },
    async ({ tenant, query, db }) => listRollouts(db, await existing(db, tenant), query),
  )

  route('DELETE /tenants/:tenant/rollout', { access: 'publisher' }, ({ tenant, caller, context }) =>
    abortRollout(context.database, tenant, caller.name),
  )

  const discard = z.strictObject({ base: is.whole })
  route('POST /tenants/:tenant/discard', { access: 'editor', body: discard }, (input) =>
    revertDraft(input.context, input.tenant, input.body, input.caller.name),
  )

  const restore = discard.extend({ revision: is.whole })
  route('POST /tenants/:tenant/restore', { access: 'editor', body: restore }, (input) =>
    revertDraft(input.context, input.tenant, input.body, input.caller.name),
  )

  route(
    'GET /tenants/:tenant/revisions',
    { access: 'viewer', query: is.pageByNumber },
    async ({ tenant, query, db }) => listRevisions(db, await existing(db, tenant), query),
  )

  route('GET /tenants/:tenant/revisions/:revision', { access: 'viewer' }, async ({ tenant, revision, db }) =>
    getRevision(db, await existing(db, tenant), revision),
  )

  route(
    'GET /tenants/:tenant/publications',
    { access: 'viewer', query: is.pageByTime },
    async ({ tenant, query, db }) => listPublications(db, await existing(db, tenant), query),
  )
}

import { z } from 'zod'
import { may, roleOf } from '../../roles.js'
import { askForReview, closeReview, listReviews } from '../store/reviews.js'
import { requireTenant } from '../store/tenants.js'
import type { Route } from './route.js'
import * as is from './schemas.js'

export function reviewRoutes(route: Route): void {
  route(
    'GET /tenants/:tenant/reviews',
    { access: 'viewer', query: is.pageByNumber },
    async ({ tenant, query, db }) => listReviews(db, (await requireTenant(db, tenant)).id, query),
  )

  const request = z.strictObject({
    revision: is.whole,
    message: is.message.optional(),
    threw: is.message.optional(),
    release: is.id.optional(),
  })
  route(
    'POST /tenants/:tenant/reviews',
    { access: 'editor', body: request, status: 201 },
    ({ tenant, body, caller, context }) => askForReview(context.database, tenant, body, caller.name),
  )

  const closing = z.strictObject({ reply: is.message.optional() })
  route(
    'POST /tenants/:tenant/reviews/:review/close',
    { access: 'editor', body: closing },
    ({ tenant, review, body, caller, context }) => {
      const status = may(roleOf(caller), 'publisher') ? 'declined' : 'withdrawn'
      return closeReview(context.database, tenant, review, { ...body, status, closer: caller.name })
    },
  )
}

import { z } from 'zod'
import { listFailures } from '../health/failures.js'
import { HEALTH } from '../health/limits.js'
import { tenantHealth } from '../health/summary.js'
import type { Route } from './route.js'
import * as is from './schemas.js'

const span = z.strictObject({
  hours: is
    .digits(HEALTH.keptMs / 3_600_000)
    .pipe(z.number().min(1))
    .default(24),
})

export function healthRoutes(route: Route): void {
  route('GET /tenants/:tenant/health', { access: 'viewer', query: span }, ({ tenant, query, context }) =>
    tenantHealth(context, tenant, query.hours),
  )

  route('GET /failing', { access: 'viewer', query: is.pageById }, ({ query, db }) => listFailures(db, query))
}

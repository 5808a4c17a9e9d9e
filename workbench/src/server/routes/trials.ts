import { z } from 'zod'
import { withChanges } from '../../with-changes.js'
import { createLatestTurns } from '../compile/latest-turns.js'
import { LIMITS } from '../limits.js'
import { revisionTree } from '../store/history.js'
import { requireRelease } from '../store/releases.js'
import { requireTenant } from '../store/tenants.js'
import { requireRole } from './access.js'
import type { Route } from './route.js'
import * as is from './schemas.js'

const trial = z.strictObject({
  base: is.whole,
  changes: z.record(z.string(), z.string().nullable()).default({}),
  release: is.id.optional(),
})

export function trialRoutes(route: Route): void {
  const inTurn = createLatestTurns(LIMITS.waitingTrials)

  route(
    'POST /tenants/:tenant/compile',
    { access: 'viewer', body: trial, bodyLimit: LIMITS.saveBodyBytes },
    async ({ tenant, body, caller, context, db }) => {
      // A viewer previews what others have saved, and hands the toolchain nothing of its own.
      if (Object.keys(body.changes).length) requireRole(caller, 'editor')
      await requireTenant(db, tenant)
      const release = await requireRelease(db, body.release)
      const base = await revisionTree(db, tenant, body.base)
      const files = is.requireStorable(withChanges(base.files, body.changes))
      return inTurn(`${caller.id} ${tenant}`, () => context.compiler.requests.trial(files, release))
    },
  )
}

import type { Failure, Page } from '../../api-types.js'
import { batches } from '../database/batches.js'
import type { Db } from '../database/tables.js'
import { type PageRequest, iso } from '../store/pages.js'
import { OTHER_ERRORS } from './error-counts.js'
import { errorRateOf } from './verdicts.js'

/** The failing versions that visitors still get. The stock app's own errors are no tenant's fault. */
export const failingNow = (db: Db) =>
  db
    .selectFrom('health')
    .innerJoin('tenants as t', 't.id', 'health.tenant')
    .innerJoin('state', (join) => join.on('state.enabled', '=', 1))
    .where('t.enabled', '=', 1)
    .where('failing_since', 'is not', null)
    .where(({ or, exists, selectFrom }) =>
      or([
        exists(
          selectFrom('builds as b')
            .select('b.tenant')
            .whereRef('b.tenant', '=', 'health.tenant')
            .whereRef('b.release', '=', 'health.release')
            .whereRef('b.serving', '=', 'health.revision')
            .where('b.until', 'is', null)
            .where('b.script', 'is not', null),
        ),
        exists(
          selectFrom('rollouts as r')
            .innerJoin('rollout_builds as b', (join) =>
              join.onRef('b.tenant', '=', 'r.tenant').onRef('b.rollout', '=', 'r.started'),
            )
            .select('r.tenant')
            .whereRef('r.tenant', '=', 'health.tenant')
            .whereRef('b.release', '=', 'health.release')
            .whereRef('b.revision', '=', 'health.revision')
            .where('r.ended', 'is', null),
        ),
      ]),
    )

export async function loadFailures(db: Db, tenants: string[], release?: string): Promise<Failure[]> {
  const failures: Failure[] = []
  for await (const batch of batches(tenants)) {
    const rows = await failingNow(db)
      .selectAll('health')
      .select((inner) =>
        inner
          .selectFrom('health_errors as e')
          .select('e.message')
          .whereRef('e.tenant', '=', 'health.tenant')
          .whereRef('e.release', '=', 'health.release')
          .whereRef('e.revision', '=', 'health.revision')
          .where('e.hash', '!=', OTHER_ERRORS.hash)
          .orderBy('e.count', 'desc')
          .limit(1)
          .as('message'),
      )
      .where('health.tenant', 'in', batch)
      .$if(release !== undefined, (query) => query.where('health.release', '=', release!))
      .orderBy('health.tenant')
      .orderBy('health.time', 'desc')
      .execute()
    for (const row of rows) {
      const { tenant, revision, message } = row
      failures.push({
        tenant,
        release: row.release,
        revision,
        since: iso(row.failing_since!),
        errorRate: errorRateOf(row),
        message,
      })
    }
  }
  return failures
}

/** A page is of tenants, and one can fail on several releases. */
export async function listFailures(db: Db, { after = '', limit }: PageRequest): Promise<Page<Failure>> {
  const rows = await failingNow(db)
    .select('health.tenant')
    .distinct()
    .where('health.tenant', '>', after)
    .orderBy('health.tenant')
    .limit(limit + 1)
    .execute()
  const tenants = rows.slice(0, limit).map(({ tenant }) => tenant)
  return { items: await loadFailures(db, tenants), next: rows.length > limit ? tenants.at(-1)! : null }
}

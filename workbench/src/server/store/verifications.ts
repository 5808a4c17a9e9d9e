/** What `verify` saw in a browser. It runs on the operator's machine, and only its results come here. */
import type { Report, Verification, VerifyResult } from '../../api-types.js'
import { batches } from '../database/batches.js'
import type { Database } from '../database/open.js'
import type { Db } from '../database/tables.js'
import { ofTenants } from './builds.js'
import { iso } from './pages.js'
import { requireRelease } from './releases.js'

/** A tenant that was deleted during the run is left out. Gives the number of results that were stored. */
export const storeVerifications = (
  database: Database,
  release: string,
  results: VerifyResult[],
  author: string,
): Promise<number> =>
  database.write(async ({ db, now: time }) => {
    await requireRelease(db, release)
    let stored = 0
    for await (const batch of batches(results)) {
      const byTenant = new Map(batch.map((result) => [result.tenant, result]))
      const ids = [...byTenant.keys()]
      const existing = await db.selectFrom('tenants').select('id').where('id', 'in', ids).execute()
      const rows = existing.map(({ id }) => {
        const { findings, ...result } = byTenant.get(id)!
        return { ...result, findings: JSON.stringify(findings), release, author, time }
      })
      await db.deleteFrom('verifications').where('release', '=', release).where(ofTenants(ids)).execute()
      if (rows.length) await db.insertInto('verifications').values(rows).execute()
      stored += rows.length
    }
    return stored
  })

export const verificationsOf = (db: Db, release: string) =>
  db.selectFrom('verifications').where('release', '=', release)

/** By tenant. */
export async function loadVerifications(
  db: Db,
  tenants: string[],
  release: string,
): Promise<Map<string, Verification>> {
  const rows = tenants.length
    ? await verificationsOf(db, release).selectAll().where(ofTenants(tenants)).execute()
    : []
  return new Map(
    rows.map(({ tenant, revision, verdict, findings, author, time }) => [
      tenant,
      { revision, verdict, findings: JSON.parse(findings), author, time: iso(time) },
    ]),
  )
}

export async function countVerdicts(db: Db, release: string): Promise<Report['verified']> {
  const rows = await verificationsOf(db, release)
    .select(({ fn }) => ['verdict', fn.countAll<number>().as('count')])
    .groupBy('verdict')
    .execute()
  if (!rows.length) return undefined
  return {
    fine: 0,
    stale: 0,
    broken: 0,
    ...Object.fromEntries(rows.map(({ verdict, count }) => [verdict, count])),
  }
}

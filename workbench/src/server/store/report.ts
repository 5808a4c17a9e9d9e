import { sql } from 'kysely'
import type { Report, ReportFilter, ReportItem, ReportStatus } from '../../api-types.js'
import type { Db } from '../database/tables.js'
import { failingNow, loadFailures } from '../health/failures.js'
import { type PageRequest, toPage } from './pages.js'
import { countVerdicts, loadVerifications, verificationsOf } from './verifications.js'

function statuses(db: Db, release: string) {
  const failing = failingNow(db).select('health.tenant').where('health.release', '=', release)
  const status = sql<ReportStatus>`case
    when builds.status = 'broken' then 'broken'
    when tenants.id in ${failing} then 'failing'
    else coalesce(builds.status, 'fine')
  end`
  return db
    .selectFrom('tenants')
    .leftJoin('builds', (join) =>
      join
        .onRef('builds.tenant', '=', 'tenants.id')
        .on('builds.release', '=', release)
        .on('builds.until', 'is', null),
    )
    .select(['id as tenant', 'name', 'revision', 'serving', status.as('status'), 'modules'])
    .as('statuses')
}

async function countStatuses(db: Db, release: string): Promise<Report['counts']> {
  const rows = await db
    .selectFrom(statuses(db, release))
    .select(({ fn }) => ['status', fn.countAll<number>().as('count')])
    .groupBy('status')
    .execute()
  return { fine: 0, stale: 0, broken: 0, ...Object.fromEntries(rows.map((row) => [row.status, row.count])) }
}

/** Uploads, publishes and visitors' reports store what they find, so a report compiles nothing. */
export async function report(
  db: Db,
  release: string,
  { after = '', limit, status }: PageRequest & { status?: ReportFilter | undefined },
): Promise<Report> {
  const flagged = verificationsOf(db, release).select('tenant').where('verdict', '!=', 'fine')
  const rows = await db
    .selectFrom(statuses(db, release))
    .selectAll()
    .where('tenant', '>', after)
    .$if(status === 'flagged', (query) => query.where('tenant', 'in', flagged))
    .$if(status !== undefined && status !== 'flagged', (query) =>
      query.where('status', '=', status as ReportStatus),
    )
    .orderBy('tenant')
    .limit(limit + 1)
    .execute()
  const tenants = rows.map(({ tenant }) => tenant)
  const failures = await loadFailures(db, tenants, release)
  const verifications = await loadVerifications(db, tenants, release)
  const toItem = (row: (typeof rows)[number]): ReportItem => ({
    ...row,
    modules: JSON.parse(row.modules ?? '[]'),
    failure: failures.find(({ tenant }) => tenant === row.tenant),
    verification: verifications.get(row.tenant),
  })
  return {
    release,
    counts: await countStatuses(db, release),
    verified: await countVerdicts(db, release),
    ...toPage(rows, limit, (row) => row.tenant, toItem),
  }
}

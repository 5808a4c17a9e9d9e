/** One tenant's health, for people. */
import type { Health, HealthCounts, HealthError, PublicationHealth } from '../../api-types.js'
import type { Context } from '../context.js'
import type { HealthCountRow, HealthErrorRow } from '../database/tables.js'
import { iso } from '../store/pages.js'
import { runningRollout } from '../store/rollouts.js'
import { requireTenant } from '../store/tenants.js'
import { OTHER_ERRORS } from './error-counts.js'
import { loadFailures } from './failures.js'
import { HEALTH } from './limits.js'
import { type Locator, locatorFor } from './locate.js'
import { errorRateOf } from './verdicts.js'

const MOST_PERIODS = 48
/** Each costs a compile. The errors of older versions come without their place. */
const MOST_LOCATED = 12

function groupBy<Row, Key>(rows: Row[], keyOf: (row: Row) => Key): [Key, Row[]][] {
  const groups = new Map<Key, Row[]>()
  for (const row of rows) if (!groups.get(keyOf(row))?.push(row)) groups.set(keyOf(row), [row])
  return [...groups]
}

function total(rows: HealthCountRow[]): HealthCounts {
  const sum = (name: 'loads' | 'reports' | 'failures') => rows.reduce((all, row) => all + row[name], 0)
  const sample = { reports: sum('reports'), failures: sum('failures') }
  return { loads: sum('loads'), ...sample, errorRate: errorRateOf(sample) }
}

/** Keeps the commonest, and counts the rest together at the end, where they hide none. */
function foldRare(errors: HealthError[]): HealthError[] {
  const shown = errors.filter(({ message }) => message !== OTHER_ERRORS.message).slice(0, HEALTH.shownErrors)
  const rest = errors.filter((error) => !shown.includes(error))
  if (!rest.length) return shown
  const last = rest
    .map((error) => error.last)
    .sort()
    .at(-1)!
  return [
    ...shown,
    { message: OTHER_ERRORS.message, last, count: rest.reduce((sum, { count }) => sum + count, 0) },
  ]
}

/** By revision. One fault has another place in each release's script, and one place in the source. */
async function describeErrors(context: Context, rows: HealthErrorRow[]): Promise<Map<number, HealthError[]>> {
  const locators = new Map<string, Locator>()
  const located: (HealthError & { revision: number })[] = []
  for (const row of rows) {
    const { release, revision, message, count, time } = row
    const key = `${release} ${revision}`
    if (row.frames !== '[]' && !locators.has(key) && locators.size < MOST_LOCATED)
      locators.set(key, await locatorFor(context, row))
    located.push({
      revision,
      message,
      ...locators.get(key)?.(JSON.parse(row.frames)),
      count,
      last: iso(time),
    })
  }
  const merge = (errors: typeof located) =>
    groupBy(errors, ({ file, line, message }) => `${file}:${line} ${message}`)
      .map(([, same]): HealthError => {
        const { message, file, line, column, last } = same[0]!
        return { message, file, line, column, last, count: same.reduce((sum, { count }) => sum + count, 0) }
      })
      .sort((a, b) => b.count - a.count)
  return new Map(
    groupBy(located, ({ revision }) => revision).map(([revision, own]) => [revision, foldRare(merge(own))]),
  )
}

export async function tenantHealth(context: Context, tenant: string, hours: number): Promise<Health> {
  const { db } = context.database
  const { published } = await requireTenant(db, tenant)
  const span = hours * 3_600_000
  const period = Math.ceil(span / MOST_PERIODS / HEALTH.periodMs) * HEALTH.periodMs
  const startOf = (time: number) => time - (time % period)
  const to = startOf(Date.now()) + period
  const from = startOf(to - span)

  const counts = await db
    .selectFrom('health_counts')
    .selectAll()
    .where('tenant', '=', tenant)
    .where('time', '>=', from)
    .orderBy('time')
    .execute()
  const errorRows = await db
    .selectFrom('health_errors')
    .selectAll()
    .where('tenant', '=', tenant)
    .where('time', '>=', from)
    .orderBy('time', 'desc')
    .execute()
  const errors = await describeErrors(context, errorRows)
  const failing = new Set((await loadFailures(db, [tenant])).map(({ revision }) => revision))
  const rollout = await runningRollout(db, tenant)

  const publications = groupBy(counts, ({ revision }) => revision)
    .sort(([a], [b]) => b - a)
    .map(([revision, rows]): PublicationHealth => ({
      revision,
      state: revision === rollout?.revision ? 'rollout' : revision === (published ?? 0) ? 'stable' : 'past',
      failing: failing.has(revision),
      ...total(rows),
      series: groupBy(rows, ({ time }) => startOf(time)).map(([time, own]) => ({
        time: iso(time),
        ...total(own),
      })),
      errors: errors.get(revision) ?? [],
    }))
  return { from: iso(from), to: iso(to), minutes: period / 60_000, failing: failing.size > 0, publications }
}

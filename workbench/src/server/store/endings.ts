import type { Ending } from '../../api-types.js'
import type { Db } from '../database/tables.js'
import { iso } from './pages.js'

/**
 * The reviews and rollouts that someone other than their author has ended since that time, newest first. A review
 * that was published got what it asked for, and is not among them.
 */
export async function loadEndings(db: Db, tenant: string, since: number): Promise<Ending[]> {
  const reviews = await db
    .selectFrom('reviews')
    .select(['revision', 'author', 'closer', 'closed as time', 'status', 'reason', 'reply'])
    .where('tenant', '=', tenant)
    .where('closed', '>=', since)
    .where('status', 'in', ['outdated', 'withdrawn', 'declined'])
    .whereRef('closer', '!=', 'author')
    .execute()
  const rollouts = await db
    .selectFrom('rollouts')
    .select(['revision', 'author', 'closer', 'ended as time', 'reason'])
    .where('tenant', '=', tenant)
    .where('ended', '>=', since)
    .whereRef('closer', '!=', 'author')
    .execute()
  return [
    ...reviews.map(({ status, reason, reply, ...row }) => ({
      ...row,
      kind: 'review' as const,
      reason: reason ?? `It was ${status} by ${row.closer}${reply ? `: ${reply}` : '.'}`,
    })),
    ...rollouts.map((row) => ({ ...row, kind: 'rollout' as const, reason: row.reason! })),
  ]
    .sort((a, b) => b.time! - a.time!)
    .map((row) => ({ ...row, closer: row.closer!, time: iso(row.time!) }))
}

/** The one thing that reports can change, and only where the operator allows it. */
import type { Rollout } from '../../api-types.js'
import type { Database } from '../database/open.js'
import type { Db, RolloutRow } from '../database/tables.js'
import { loadBuilds } from '../store/builds.js'
import {
  endRollout,
  loadRolloutBuilds,
  runningRollout,
  runningRollouts,
  toRollout,
} from '../store/rollouts.js'
import { HEALTH } from './limits.js'
import { type Sample, errorRateOf, failsMore } from './verdicts.js'

/** Both sides over the same time and the same releases, so that a fault of the app's or the network's hits both. */
async function compare(db: Db, rollout: RolloutRow): Promise<{ candidate: Sample; stable: Sample }> {
  const { tenant, revised } = rollout
  const builds = (await loadRolloutBuilds(db, rollout)).filter(({ status }) => status !== 'broken')
  const candidates = new Map(builds.map(({ release, revision }) => [release, revision]))
  const stableOn = await loadBuilds(db, [tenant], [...candidates.keys()])
  const rows = await db
    .selectFrom('health_counts')
    .selectAll()
    .where('tenant', '=', tenant)
    .where('time', '>', revised - HEALTH.periodMs)
    .execute()
  function total(revisionOn: (release: string) => number | undefined): Sample {
    const own = rows.filter(
      ({ release, revision }) => candidates.has(release) && revision === revisionOn(release),
    )
    return {
      reports: own.reduce((sum, { reports }) => sum + reports, 0),
      failures: own.reduce((sum, { failures }) => sum + failures, 0),
    }
  }
  return {
    candidate: total((release) => candidates.get(release)),
    stable: total((release) => stableOn(tenant, release).serving ?? 0),
  }
}

const describe = (sample: Sample) =>
  `${Math.round(errorRateOf(sample) * 100)}% of ${sample.reports} reported loads`

export async function haltFailingRollouts(
  database: Database,
  tenants: string[],
): Promise<(Rollout & { tenant: string })[]> {
  const halted = []
  for (const [tenant, rollout] of await runningRollouts(database.db, tenants)) {
    const { candidate, stable } = await compare(database.db, rollout)
    if (!failsMore(candidate, stable)) continue
    const reason = `It failed on ${describe(candidate)}, and the stable version on ${describe(stable)}.`
    const ended = await database.write(async (write) => {
      const running = await runningRollout(write.db, tenant)
      return running?.revised === rollout.revised && endRollout(write, running, 'halted', reason)
    })
    if (ended) halted.push({ tenant, ...toRollout(ended) })
  }
  return halted
}

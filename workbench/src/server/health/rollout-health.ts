/** What visitors' reports say of a running rollout. */
import { percent } from '../../percent.js'
import type { Db, HealthCountRow, RolloutRow } from '../database/tables.js'
import { loadBuilds } from '../store/builds.js'
import { loadRolloutBuilds } from '../store/rollouts.js'
import { loadFailures } from './failures.js'
import { HEALTH } from './limits.js'
import { type Sample, errorRateOf, failsMore } from './verdicts.js'

/** One stray page with no key says little of the app. */
const LEAST_KEYLESS = 3
const TOO_UNLIKELY = 0.001

const sum = (rows: HealthCountRow[], name: 'reports' | 'failures' | 'keyed' | 'keyless'): number =>
  rows.reduce((total, row) => total + (row[name] ?? 0), 0)

const toSample = (rows: HealthCountRow[]): Sample => ({
  reports: sum(rows, 'reports'),
  failures: sum(rows, 'failures'),
})

type Sides = Record<'candidate' | 'stable', HealthCountRow[]>

/** Both sides over the same time and the same releases, so that a fault of the app's or the network's hits both. */
async function loadSides(db: Db, rollout: RolloutRow): Promise<Sides> {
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
  const side = (revisionOn: (release: string) => number | undefined) =>
    rows.filter(({ release, revision }) => candidates.has(release) && revision === revisionOn(release))
  return {
    candidate: side((release) => candidates.get(release)),
    stable: side((release) => stableOn(tenant, release).serving ?? 0),
  }
}

function compare(sides: Sides): string | undefined {
  const [candidate, stable] = [toSample(sides.candidate), toSample(sides.stable)]
  if (!failsMore(candidate, stable)) return undefined
  const describe = (sample: Sample) =>
    `${Math.round(errorRateOf(sample) * 100)}% of ${sample.reports} reported loads`
  return `It failed on ${describe(candidate)}, and the stable version on ${describe(stable)}.`
}

/** Gives the figures, if the rollout fails more than the stable version. */
export const whyWorse = async (db: Db, rollout: RolloutRow) => compare(await loadSides(db, rollout))

function lacksKeys({ candidate, stable }: Sides, rollout: RolloutRow): boolean {
  if (sum(candidate, 'reports') + sum(stable, 'keyed') > 0) return false
  // Older pages do not say whether they have a key. With keys, some of them would have landed in the rollout.
  const reportsSince = sum(
    stable.filter(({ time }) => time >= rollout.revised),
    'reports',
  )
  return sum(stable, 'keyless') >= LEAST_KEYLESS || (1 - rollout.percent / 100) ** reportsSince < TOO_UNLIKELY
}

export async function rolloutWarnings(db: Db, rollout: RolloutRow): Promise<string[]> {
  const sides = await loadSides(db, rollout)
  const failure = (await loadFailures(db, [rollout.tenant])).find(
    ({ revision }) => revision === rollout.revision,
  )
  const failing =
    failure &&
    `It is failing on ${percent(failure.errorRate)} of loads${failure.message ? `: ${failure.message}` : '.'}`
  const keyless =
    "It reaches nobody, as the pages that report have no visitor's key. Give `loadOverrides` a `visitor`."
  return [failing ?? compare(sides) ?? [], lacksKeys(sides, rollout) ? keyless : []].flat()
}

/** What the numbers mean. */
import type { HealthRow } from '../database/tables.js'

export interface Sample {
  reports: number
  failures: number
}

/** Older reports fade, so that a busy tenant's long good run does not hide a new fault. */
const RECENT_REPORTS = 100
const FAILING_FROM = 0.1
/** Lower, so that a rate near the line does not go back and forth. */
const FAILING_UNTIL = 0.05

/** A later error can come in a period after its page's load, so there can be more failures than reports. */
export const errorRateOf = ({ reports, failures }: Sample): number =>
  failures && failures / Math.max(reports, failures)

type Verdict = Pick<HealthRow, 'reports' | 'failures' | 'failing_since'>

export function judge(before: Verdict | undefined, news: Sample, now: number): Verdict {
  const room = Math.max(0, RECENT_REPORTS - news.reports)
  const fade = before && before.reports > room ? room / before.reports : 1
  const reports = (before?.reports ?? 0) * fade + news.reports
  const failures = (before?.failures ?? 0) * fade + news.failures
  const since = before?.failing_since ?? null
  const failing = errorRateOf({ reports, failures }) >= (since === null ? FAILING_FROM : FAILING_UNTIL)
  return { reports, failures, failing_since: failing ? (since ?? now) : null }
}

const LEAST_REPORTS = 10
const LEAST_FAILURES = 5
/** High, as the test is made again with every batch of reports. */
const STANDARD_ERRORS = 3

/** A one-sided test of two proportions: whether the candidate's lead in failures is too large for chance. */
export function failsMore(candidate: Sample, stable: Sample): boolean {
  if (Math.min(candidate.reports, stable.reports) < LEAST_REPORTS || candidate.failures < LEAST_FAILURES)
    return false
  const pooled = errorRateOf({
    reports: candidate.reports + stable.reports,
    failures: candidate.failures + stable.failures,
  })
  const standardError = Math.sqrt(pooled * (1 - pooled) * (1 / candidate.reports + 1 / stable.reports))
  return errorRateOf(candidate) - errorRateOf(stable) > STANDARD_ERRORS * standardError
}

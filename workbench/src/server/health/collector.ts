/** Takes reports into memory, and writes them once a second. No request waits for the database. */
import type { Context } from '../context.js'
import { isOutage } from '../database/outage.js'
import type { Db } from '../database/tables.js'
import type { Metrics } from '../metrics.js'
import { Refusal } from '../refusal.js'
import { iso } from '../store/pages.js'
import { Batch, type Report, type Tally, versionKey } from './batch.js'
import { loadFailures } from './failures.js'
import { haltFailingRollouts } from './halt.js'
import { HEALTH } from './limits.js'
import { forgetOldReports, recordTallies } from './record.js'
import { createWebhook } from './webhook.js'

const FORGET_EVERY_MS = 60 * 60_000

export interface Collector {
  add(report: Report): void
  close(): Promise<void>
}

export function createCollector(context: Context, metrics: Metrics): Collector {
  const { database, settings, log } = context
  const webhook = createWebhook(context, metrics)
  let batch = new Batch()
  /** A batch that waits for the database to come back. */
  let unwritten: Tally[] = []
  let forgotten = 0

  async function record(db: Db, tallies: Tally[], now: number): Promise<void> {
    const started = await recordTallies(db, tallies, now)
    const news = new Set(started.map(versionKey))
    for (const failure of await loadFailures(db, [...new Set(started.map(({ tenant }) => tenant))]))
      if (news.has(versionKey(failure)))
        await webhook.announce(db, { type: 'tenant.failing', timestamp: iso(now), data: failure })
  }

  async function flush(): Promise<void> {
    const now = Date.now()
    if (now - forgotten > FORGET_EVERY_MS) {
      forgotten = now
      await database.writeAside((db) => forgetOldReports(db, now))
    }
    if (!unwritten.length) [unwritten, batch] = [[...batch.tallies.values()], new Batch()]
    const tallies = unwritten
    if (!tallies.length) return
    try {
      await database.writeAside((db) => record(db, tallies, now))
    } catch (error) {
      // Only an outage passes. Any other fault would stop every later batch too.
      if (!isOutage(error as Error) && !(error instanceof Refusal)) unwritten = []
      throw error
    }
    unwritten = []
    if (settings.autoHalt)
      await haltFailingRollouts(
        database,
        webhook,
        tallies.map(({ tenant }) => tenant),
      )
  }

  let flushing: Promise<void> | undefined
  const flushOnce = () =>
    (flushing ??= flush()
      .catch((err) => log.warn({ err }, "a batch of visitors' reports was not written"))
      .finally(() => (flushing = undefined)))
  const timer = setInterval(flushOnce, HEALTH.flushMs)

  return {
    add: (report) => metrics.reports.inc({ outcome: batch.add(report) ? 'taken' : 'dropped' }),
    async close() {
      clearInterval(timer)
      await flushing
      if (batch.tallies.size) await flushOnce()
      await webhook.close()
    },
  }
}

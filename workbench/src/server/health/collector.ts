/** Takes reports into memory, and writes them once a second. No request waits for the database. */
import type { Context } from '../context.js'
import type { Metrics } from '../metrics.js'
import { iso } from '../store/pages.js'
import { Batch, type Report, versionKey } from './batch.js'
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
  let forgotten = 0

  async function flush(): Promise<void> {
    const now = Date.now()
    if (now - forgotten > FORGET_EVERY_MS) {
      forgotten = now
      await database.writeAside((db) => forgetOldReports(db, now))
    }
    const tallies = [...batch.tallies.values()]
    if (!tallies.length) return
    batch = new Batch()
    const started = await database.writeAside((db) => recordTallies(db, tallies, now))

    const timestamp = iso(now)
    const news = new Set(started.map(versionKey))
    for (const failure of await loadFailures(database.db, [...new Set(started.map(({ tenant }) => tenant))]))
      if (news.has(versionKey(failure)))
        webhook.announce({ type: 'tenant.failing', timestamp, data: failure })
    if (!settings.autoHalt) return
    for (const data of await haltFailingRollouts(
      database,
      tallies.map(({ tenant }) => tenant),
    ))
      webhook.announce({ type: 'rollout.halted', timestamp, data })
  }

  let flushing: Promise<void> | undefined
  const flushOnce = () =>
    (flushing ??= flush()
      .catch((err) => log.warn({ err }, "a batch of visitors' reports was lost"))
      .finally(() => (flushing = undefined)))
  const timer = setInterval(flushOnce, HEALTH.flushMs)

  return {
    add: (report) => metrics.reports.inc({ outcome: batch.add(report) ? 'taken' : 'dropped' }),
    async close() {
      clearInterval(timer)
      await flushing
      if (batch.tallies.size) await flushOnce()
      webhook.close()
    },
  }
}

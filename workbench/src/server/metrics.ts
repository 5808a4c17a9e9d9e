/** What Prometheus reads. No label holds a tenant, so the number of series does not grow with the fleet. */
import { Counter, Gauge, Histogram, Registry, collectDefaultMetrics } from 'prom-client'
import type { Db } from './database/tables.js'
import { failingNow } from './health/failures.js'

/** These are of the process, which can hold several workbenches. */
let ofProcess: Registry | undefined

export function createMetrics(db: Db) {
  const registry = new Registry()
  const named = (name: string, help: string) => ({ name: `workbench_${name}`, help, registers: [registry] })
  const byOutcome = (name: string, help: string) => ({ ...named(name, help), labelNames: ['outcome'] })

  function countRows(name: string, help: string, count: () => Promise<{ count: number }>): Gauge {
    return new Gauge({
      ...named(name, help),
      async collect() {
        this.set((await count()).count)
      },
    })
  }
  const all = db.fn.countAll<number>().as('count')
  countRows('tenants', 'Tenants.', () => db.selectFrom('tenants').select(all).executeTakeFirstOrThrow())
  countRows('failing_tenants', 'Tenants whose overrides fail for visitors.', () =>
    failingNow(db)
      .select(({ fn }) => fn.count<number>('health.tenant').distinct().as('count'))
      .executeTakeFirstOrThrow(),
  )
  countRows('running_rollouts', 'Rollouts that are running.', () =>
    db.selectFrom('rollouts').select(all).where('ended', 'is', null).executeTakeFirstOrThrow(),
  )
  countRows('open_reviews', 'Reviews that wait for a publisher.', () =>
    db.selectFrom('reviews').select(all).where('status', '=', 'open').executeTakeFirstOrThrow(),
  )
  countRows('waiting_webhooks', 'Webhooks that the endpoint has yet to accept.', () =>
    db.selectFrom('webhooks').select(all).executeTakeFirstOrThrow(),
  )
  countRows('running_jobs', 'Fleet jobs that are running.', () =>
    db.selectFrom('jobs').select(all).where('status', '=', 'running').executeTakeFirstOrThrow(),
  )

  // Plain numbers until they are read, as a labelled counter would cost every page load a look-up.
  const scripts = { served: 0, refused: 0 }
  registry.registerMetric(
    new Counter({
      ...byOutcome('script_requests_total', 'Requests for scripts, pointers, images and fonts.'),
      collect() {
        this.reset()
        for (const [outcome, requests] of Object.entries(scripts)) this.inc({ outcome }, requests)
      },
    }),
  )

  return {
    scripts,
    reports: new Counter(
      byOutcome('reports_total', "Visitors' reports that were within the limits on size and rate."),
    ),
    webhooks: new Counter(byOutcome('webhooks_total', 'Webhooks, once they are delivered or given up.')),
    requests: new Histogram({
      ...named('api_request_duration_seconds', 'Requests under /api.'),
      labelNames: ['method', 'route', 'status'],
      buckets: [0.01, 0.05, 0.25, 1, 5, 30],
    }),
    contentType: registry.contentType,
    read(): Promise<string> {
      if (!ofProcess) collectDefaultMetrics({ register: (ofProcess = new Registry()) })
      return Registry.merge([registry, ofProcess]).metrics()
    },
  }
}

export type Metrics = ReturnType<typeof createMetrics>

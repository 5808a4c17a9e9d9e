import { LRUCache } from 'lru-cache'
import { HEALTH } from './limits.js'

const MINUTE_MS = 60_000
const LOWEST_RATE = 1e-4

/** Chooses, for each tenant, the share of page loads that should report. It follows the last minute's traffic. */
export function createSampler() {
  const tenants = new LRUCache<string, { rate: number; since: number; reports: number }>({ max: 100_000 })

  function stateOf(tenant: string) {
    const now = Date.now()
    let state = tenants.get(tenant)
    if (!state) tenants.set(tenant, (state = { rate: 1, since: now, reports: 0 }))
    const minutes = (now - state.since) / MINUTE_MS
    if (minutes >= 1) {
      const fitting = (state.rate * HEALTH.sampledPerMinute * minutes) / state.reports
      // It rises slowly, as caches hand out the old rate for a while and few reports say little.
      const rate = Math.max(LOWEST_RATE, Math.min(1, fitting, state.rate * 2 ** minutes))
      Object.assign(state, { rate, since: now, reports: 0 })
    }
    return state
  }

  return {
    rateFor: (tenant: string): number => stateOf(tenant).rate,
    count: (tenant: string): void => void stateOf(tenant).reports++,
  }
}

/** The one thing that reports can change, and only where the operator allows it. */
import type { Database } from '../database/open.js'
import { iso } from '../store/pages.js'
import { endRollout, runningRollout, runningRollouts, toRollout } from '../store/rollouts.js'
import { whyWorse } from './rollout-health.js'
import type { Webhook } from './webhook.js'

export async function haltFailingRollouts(
  database: Database,
  webhook: Webhook,
  tenants: string[],
): Promise<void> {
  for (const [tenant, rollout] of await runningRollouts(database.db, tenants)) {
    const reason = await whyWorse(database.db, rollout)
    if (!reason) continue
    await database.write(async (write) => {
      const running = await runningRollout(write.db, tenant)
      if (running?.revised !== rollout.revised) return
      const ended = await endRollout(write, running, { status: 'halted', closer: null, reason })
      const data = { tenant, ...toRollout(ended) }
      await webhook.announce(write.db, { type: 'rollout.halted', timestamp: iso(write.now), data })
    })
  }
}

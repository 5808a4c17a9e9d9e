// The script route while reports arrive, against the same server with none. It needs `wrk`.
import { setTimeout as pause } from 'node:timers/promises'
import { databases } from '../support/databases.js'
import { buildRelease, load, quantile, spread, startFleet } from './setup.js'

const ROUNDS = Number(process.env.ROUNDS ?? 15)
const TARGET = 0.8
/** Sampling lets a busy tenant send one report a second, so this is a fleet of that many, all busy. */
const TENANTS = 200
const TICK_MS = 50

/** A fifth of the loads fail, with messages that differ. Resolves with how many were taken. */
async function sendReports({ url, ids }, release, signal) {
  const sent = []
  for (const start = Date.now(); !signal.aborted; await pause(TICK_MS)) {
    while (sent.length < ((Date.now() - start) / 1000) * TENANTS) {
      const failed = Math.random() < 0.2
      const error = failed ? { message: `Error: ${sent.length % 31}`, frames: [[12, 1]] } : undefined
      const body = JSON.stringify({ revision: 1, rate: 1, failed, error })
      sent.push(
        fetch(`${url}/scripts/${ids[sent.length % TENANTS]}/${release}/reports`, { method: 'POST', body }),
      )
    }
  }
  const refused = (await Promise.all(sent)).find(({ status }) => status !== 204)
  if (refused) throw new Error(await refused.text())
  return sent.length
}

const manifest = await buildRelease(0)
for (const kind of databases) {
  const server = await startFleet(kind, manifest, TENANTS)
  const measure = () => load(server, `/scripts/${server.ids[0]}/${manifest.release}.js`, 3)
  async function measureWithReports() {
    const done = new AbortController()
    const sending = sendReports(server, manifest.release, done.signal)
    const result = await measure().finally(() => done.abort())
    const reports = await sending
    // The last batch is written within a second, and must not fall into a quiet round.
    await pause(1500)
    return { ...result, reports }
  }

  const rounds = []
  for (let round = 0; round <= ROUNDS; round++) {
    const result = {}
    for (const name of round % 2 ? ['quiet', 'busy'] : ['busy', 'quiet'])
      result[name] = await (name === 'quiet' ? measure() : measureWithReports())
    // The first round warms it up.
    if (round) rounds.push(result)
  }
  const { publications } = await server.client.health(server.ids[0])
  await server.stop()
  if (!publications[0]?.reports) throw new Error('No report was stored.')

  const ratios = rounds.map(({ quiet, busy }) => busy.rate / quiet.rate)
  console.log(`${kind.name}, ${TENANTS} reports a second, median (range) of ${ROUNDS} rounds`)
  console.table({
    'requests/s with no reports': spread(
      rounds.map(({ quiet }) => quiet.rate),
      0,
    ),
    'requests/s with reports': spread(
      rounds.map(({ busy }) => busy.rate),
      0,
    ),
    'reports in a round': spread(
      rounds.map(({ busy }) => busy.reports),
      0,
    ),
    ratio: spread(ratios),
  })
  if (quantile(ratios, 0.5) < TARGET) process.exitCode = 1
}

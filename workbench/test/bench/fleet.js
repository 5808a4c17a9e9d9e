// Fleet jobs over 1,000 and 10,000 tenants, while a storefront keeps asking for scripts.
// The argument `SQLite` or `PostgreSQL` runs that database alone.
import { setTimeout as pause } from 'node:timers/promises'
import { everyItem } from '../../dist/client.js'
import { databases } from '../support/databases.js'
import { buildRelease, finish, quantile, spread, startFleet } from './setup.js'

const SIZES = [1000, 10_000]
const ROUNDS = 3
const TARGET = 12

const [first, ...later] = await Promise.all(Array.from({ length: ROUNDS + 2 }, (_, at) => buildRelease(at)))

/** Times `work`, and every script request that is made meanwhile. It steps through the tenants. */
async function timed({ client, ids, cpuMicroseconds }, work) {
  const waits = []
  let working = true
  const storefront = (async () => {
    for (let at = 0; working; at += 7) {
      const id = ids[at % ids.length]
      const start = performance.now()
      const script = await (await fetch(client.scriptUrl(id, first.release))).text()
      waits.push(performance.now() - start)
      if (!script.includes(`'${id}'`)) throw new Error(`Not the script of ${id}: ${script.slice(0, 200)}`)
      await pause(5)
    }
  })()
  const [start, cpu] = [performance.now(), await cpuMicroseconds()]
  const count = await work()
  const result = { seconds: (performance.now() - start) / 1000, cpu: (await cpuMicroseconds()) - cpu, waits }
  working = false
  await storefront
  if (count !== ids.length) throw new Error(`It reached ${count} of ${ids.length} tenants.`)
  return result
}

async function round(fleet, manifest) {
  const { client } = fleet
  const changed = async (request) => (await finish(client, client.createJob(request))).counts.changed
  const report = await timed(fleet, async () => {
    await finish(client, client.uploadRelease({ manifest }))
    let stale = 0
    for await (const { status } of everyItem((page) => client.report(manifest.release, page)))
      stale += Number(status === 'stale')
    return stale
  })
  const to = (await client.release(manifest.release)).uploaded
  const upgrade = await timed(fleet, () => changed({ kind: 'upgrade' }))
  const rollback = await timed(fleet, () => changed({ kind: 'rollback', to }))
  return { 'upload and report': report, upgrade, rollback }
}

const mean = (a, b) =>
  Object.fromEntries(
    Object.keys(a).map((job) => [
      job,
      { seconds: (a[job].seconds + b[job].seconds) / 2, cpu: (a[job].cpu + b[job].cpu) / 2 },
    ]),
  )

for (const kind of databases.filter(({ name }) => name === (process.argv[2] ?? name))) {
  console.log(`${kind.name}: creating ${SIZES.join(' and ')} tenants`)
  const fleets = await Promise.all(SIZES.map((size) => startFleet(kind, first, size)))
  // Each large round is set against the mean of the small rounds on either side of it.
  const rounds = []
  let before = await round(fleets[0], later[0])
  for (const manifest of later.slice(1)) {
    const large = await round(fleets[1], manifest)
    const after = await round(fleets[0], manifest)
    rounds.push([mean(before, after), large])
    before = after
  }
  await Promise.all(fleets.map(({ stop }) => stop()))

  const rows = Object.keys(rounds[0][0]).map((job) => {
    const ratios = (of) => rounds.map(([small, large]) => large[job][of] / small[job][of])
    const waits = rounds.flatMap(([, large]) => large[job].waits)
    if (quantile(ratios('seconds'), 0.5) > TARGET) process.exitCode = 1
    const seconds = SIZES.map((size, index) => [
      `${size}, s`,
      spread(rounds.map((each) => each[index][job].seconds)),
    ])
    const row = {
      ...Object.fromEntries(seconds),
      ratio: spread(ratios('seconds'), 1),
      'CPU ratio': spread(ratios('cpu'), 1),
      'script ms: p50, p99, max': [0.5, 0.99, 1].map((share) => quantile(waits, share).toFixed(0)).join(', '),
    }
    return [job, row]
  })
  console.log(`Median (range) of ${ROUNDS} rounds`)
  console.table(Object.fromEntries(rows))
}

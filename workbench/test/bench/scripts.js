// The script route against plain Fastify sending the same bytes from memory. It needs `wrk`.
import { databases } from '../support/databases.js'
import { buildRelease, load, quantile, spread, startFleet, startProcess } from './setup.js'

const ROUNDS = 31
const TARGET = 0.7

const manifest = await buildRelease(0)
for (const kind of databases) {
  const ours = await startFleet(kind, manifest, 10)
  const path = `/scripts/${ours.ids[0]}/${manifest.release}.js`
  const script = await (await fetch(ours.url + path)).text()
  const servers = { ours, plain: await startProcess({ script }) }

  const rounds = []
  for (let round = 0; round <= ROUNDS; round++) {
    const result = {}
    for (const name of round % 2 ? ['ours', 'plain'] : ['plain', 'ours'])
      result[name] = await load(servers[name], path)
    // The first round warms both up.
    if (round) rounds.push(result)
  }
  await Promise.all([ours.stop(), servers.plain.stop()])

  const each = (pick, digits) => spread(rounds.map(pick), digits)
  const ratios = rounds.map(({ ours, plain }) => ours.rate / plain.rate)
  console.log(`${kind.name}, a script of ${script.length} bytes, median (range) of ${ROUNDS} rounds`)
  console.table({
    workbench: {
      'requests/s': each(({ ours }) => ours.rate, 0),
      'CPU µs/request': each(({ ours }) => ours.cpu, 1),
    },
    Fastify: {
      'requests/s': each(({ plain }) => plain.rate, 0),
      'CPU µs/request': each(({ plain }) => plain.cpu, 1),
    },
    ratio: {
      'requests/s': spread(ratios),
      'CPU µs/request': each(({ ours, plain }) => ours.cpu / plain.cpu),
    },
  })
  if (quantile(ratios, 0.5) < TARGET) process.exitCode = 1
}

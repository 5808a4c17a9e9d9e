// The script route against plain Fastify sending the same bytes from memory. It needs `wrk`.
import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { databases } from '../support/databases.js'
import { buildRelease, quantile, spread, startFleet, startProcess } from './setup.js'

const ROUNDS = 31
const TARGET = 0.7

async function load(server, path) {
  const before = await server.cpuMicroseconds()
  const { stdout } = await promisify(execFile)('wrk', ['-t1', '-c32', '-d1s', server.url + path]).catch(
    (error) => {
      throw error.code === 'ENOENT' ? new Error('This benchmark needs wrk on the PATH.') : error
    },
  )
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(stdout)
  const requests = Number(/(\d+) requests in/.exec(stdout)[1])
  const cpu = ((await server.cpuMicroseconds()) - before) / requests
  return { rate: Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)[1]), cpu }
}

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

// What a render costs as the tenants outgrow `maxTenants`. Requests come one at a time.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { createRenderer } from '../../dist/server.js'
import { buildSmallServer } from '../support/small-server.js'
import { median, printTable } from './figures.js'

const THREADS = 8
const COUNTS = [8, 9, 12, 16]
const REQUESTS = 100

const cache = join(import.meta.dirname, '../../.cache')
mkdirSync(cache, { recursive: true })
const root = mkdtempSync(join(cache, 'bench-'))
process.on('exit', () => rmSync(root, { recursive: true, force: true }))
const { entry, tenantOf } = await buildSmallServer(
  root,
  `import { createElement } from 'react'
  import { renderToString } from 'react-dom/server'
  import { name } from './name.js'
  const items = () => Array.from({ length: 50 }, (_, key) => createElement('li', { key }, name()))
  export const render = () => renderToString(createElement('ul', null, items()))`,
)
const tenants = await Promise.all(
  Array.from({ length: Math.max(...COUNTS) + REQUESTS }, (_, at) => tenantOf(`tenant${at}`)),
)

/** Each gives a function from a request's number to its tenant's. */
const ORDERS = {
  'in turn': (count) => (request) => request % count,
  // The nth tenant gets 1/n of the first one's requests. Steps of the golden ratio spread them evenly, with no seed.
  'by popularity'(count) {
    let total = 0
    const bounds = Array.from({ length: count }, (_, at) => (total += 1 / (at + 1)))
    return (request) => bounds.findIndex((bound) => ((request * 0.6180339887) % 1) * total < bound)
  },
}

async function measure(choose, warmUp) {
  const renderer = createRenderer({ entry, maxTenants: THREADS })
  const times = []
  for (let request = 0; request < warmUp + REQUESTS; request++) {
    const tenant = tenants[choose(request)]
    const start = performance.now()
    const { output } = await renderer.render(tenant)
    if (request >= warmUp) times.push(performance.now() - start)
    if (!output.includes(`>${tenant.name}<`)) throw new Error(`Not the page of ${tenant.name}: ${output}`)
  }
  await renderer.close()
  return { mean: times.reduce((sum, time) => sum + time) / times.length, median: median(times) }
}

const cold = (await measure((request) => request, 0)).mean
const rows = []
for (const count of COUNTS) {
  const row = [count]
  for (const order of Object.values(ORDERS)) {
    const { mean, median: middle } = await measure(order(count), 3 * count)
    row.push(`${(mean / cold).toFixed(2)}x (${mean.toFixed(1)} ms; median ${middle.toFixed(1)} ms)`)
  }
  rows.push(row)
}
printTable(
  `Mean render on ${THREADS} threads, against ${cold.toFixed(0)} ms for one that starts a thread`,
  ['Tenants', ...Object.keys(ORDERS)],
  rows,
)

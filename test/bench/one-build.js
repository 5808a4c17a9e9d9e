// One cold build and some rebuilds, in this process. Prints what they cost, as JSON.
import { readFileSync, readdirSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import { median } from './figures.js'
import { targets } from './targets.js'

const job = JSON.parse(process.argv[2])
const { target, root, folder, edited, edits = 0 } = job
let notify
const nextBuild = () => new Promise((resolve) => (notify = resolve))

const gzipOf = (files) =>
  files
    .filter((file) => file.endsWith('.js'))
    .reduce((sum, file) => sum + gzipSync(readFileSync(join(folder, file)), { level: 9 }).length, 0)

const first = nextBuild()
await targets[target].watch(job, (result) => notify(result))
const { describe } = await first
// From the start of the process, so loading the bundler and the plugin counts.
const cold = performance.now()
const memory = process.resourceUsage().maxRSS
const { modules, firstLoad } = describe()
const sizes = { firstLoad: gzipOf(firstLoad), total: gzipOf(readdirSync(folder, { recursive: true })) }

const rebuilds = []
if (edits > 0) {
  const view = join(root, edited)
  const source = readFileSync(view, 'utf8')
  for (let edit = 0; edit < edits; edit++) {
    await sleep(300)
    const rebuilt = nextBuild()
    writeFileSync(view, source.replace(/PAGE_SIZE = \d+/, `PAGE_SIZE = ${100 + edit}`))
    rebuilds.push((await rebuilt).time)
  }
  writeFileSync(view, source)
  utimesSync(view, new Date(Date.now() - 60_000), new Date(Date.now() - 60_000))
}

console.log(JSON.stringify({ cold, memory, modules, ...sizes, rebuild: median(rebuilds) }))
process.exit()

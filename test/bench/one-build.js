// One cold build and some rebuilds, in this process. Prints what they cost, as JSON.
import { readFileSync, readdirSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import { EDITED_VIEW } from './apps.js'
import { median } from './figures.js'
import { targets } from './targets.js'

const job = JSON.parse(process.argv[2])
const { target, root, folder, edits = 0 } = job
const ownTime = job.profile && (await (await import('./own-time.js')).profileOwnTime())
let notify
const nextBuild = () => new Promise((resolve) => (notify = resolve))

const first = nextBuild()
await targets[target].watch(job, (result) => notify(result))
const { modules } = await first
// From the start of the process, so loading the bundler and the plugin counts.
const cold = performance.now()
const memory = process.resourceUsage().maxRSS
const scripts = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.js'))
const gzip = scripts.reduce(
  (sum, file) => sum + gzipSync(readFileSync(join(folder, file)), { level: 9 }).length,
  0,
)
const result = { cold, memory, gzip, modules: modules(), own: ownTime && (await ownTime()) }

const view = join(root, EDITED_VIEW)
const source = readFileSync(view, 'utf8')
const rebuilds = []
for (let edit = 0; edit < edits; edit++) {
  await sleep(300)
  const rebuilt = nextBuild()
  writeFileSync(view, source.replace(/PAGE_SIZE = \d+/, `PAGE_SIZE = ${100 + edit}`))
  rebuilds.push((await rebuilt).time)
}
writeFileSync(view, source)
utimesSync(view, new Date(Date.now() - 60_000), new Date(Date.now() - 60_000))

console.log(JSON.stringify({ ...result, rebuild: median(rebuilds) }))
process.exit()

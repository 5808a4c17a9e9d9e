// npm run bench -- [suite...] [--target Rspack]... [--rounds 5] [--edits 1] [--source-maps]
//   [--seconds 60]                          Each table of builds gets the rounds that fit in this time, in place of --rounds.
//   [--options '{"framework":"react"}']...  Each is one variant of the plugin, in place of the app's usual options.
//   [--profiles <folder>]                   Leaves a CPU profile of each build that has a plugin.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { availableParallelism, cpus, loadavg } from 'node:os'
import { join, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { APPS, buildCosts } from './builds.js'
import { browserCosts } from './in-browser.js'
import { targets } from './targets.js'
import { alternatives, firstRender } from './tenants.js'

const onEachTarget = (suite) => async (settings, names) => {
  for (const target of names) await suite({ ...settings, target })
}

const SUITES = {
  ...Object.fromEntries(
    Object.keys(APPS).map((app) => [app, onEachTarget((settings) => buildCosts(app, settings))]),
  ),
  browser: onEachTarget(browserCosts),
  'first-render': firstRender,
  alternatives,
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    target: { type: 'string', multiple: true, default: Object.keys(targets) },
    rounds: { type: 'string', default: '5' },
    seconds: { type: 'string' },
    edits: { type: 'string', default: '1' },
    options: { type: 'string', multiple: true },
    profiles: { type: 'string' },
    'source-maps': { type: 'boolean', default: false },
  },
})
const suites = positionals.length > 0 ? positionals : Object.keys(SUITES)
for (const [given, known] of [
  [suites, SUITES],
  [values.target, targets],
]) {
  const unknown = given.find((name) => !(name in known))
  if (unknown) throw new Error(`There is no "${unknown}". Use one of: ${Object.keys(known).join(', ')}.`)
}

console.log(
  `${availableParallelism()} x ${cpus()[0].model}, Node ${process.version}, load ${loadavg()[0].toFixed(1)}`,
)
// In this folder, so that the apps find its packages and the checkout's.
const cache = join(import.meta.dirname, '.cache')
mkdirSync(cache, { recursive: true })
const settings = {
  scratch: mkdtempSync(join(cache, 'bench-')),
  rounds: Number(values.rounds),
  seconds: values.seconds && Number(values.seconds),
  edits: Number(values.edits),
  options: values.options?.map((text) => JSON.parse(text)),
  profiles: values.profiles && resolve(values.profiles),
  sourceMaps: values['source-maps'],
}
try {
  for (const suite of suites) await SUITES[suite](settings, values.target)
} finally {
  if (!process.env.KEEP_SCRATCH) rmSync(settings.scratch, { recursive: true, force: true })
}

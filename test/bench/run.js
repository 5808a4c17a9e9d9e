// npm run bench -- [real] [generated] [browser] [--target Rspack] [--rounds 5] [--edits 3] [--ours-only] [--source-maps]
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { availableParallelism, cpus, loadavg } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { BASELINE, OURS, generatedBuilds, realBuilds } from './builds.js'
import { browserCosts } from './in-browser.js'
import { targets } from './targets.js'

const SUITES = { real: realBuilds, generated: generatedBuilds, browser: browserCosts }

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    target: { type: 'string', multiple: true, default: Object.keys(targets) },
    rounds: { type: 'string', default: '5' },
    edits: { type: 'string', default: '3' },
    'ours-only': { type: 'boolean' },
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
  `${availableParallelism()} x ${cpus()[0].model}, Node ${process.version}, load ${loadavg()[0].toFixed(1)}, ${values.rounds} rounds`,
)
// Inside the checkout, so that the apps find its packages.
const cache = join(import.meta.dirname, '../../.cache')
mkdirSync(cache, { recursive: true })
const scratch = mkdtempSync(join(cache, 'bench-'))
try {
  for (const suite of suites) {
    for (const target of values.target) {
      const variants = values['ours-only'] ? [BASELINE, OURS] : undefined
      await SUITES[suite]({
        scratch,
        target,
        rounds: Number(values.rounds),
        edits: Number(values.edits),
        variants,
        sourceMaps: values['source-maps'],
      })
    }
  }
} finally {
  if (!process.env.KEEP_SCRATCH) rmSync(scratch, { recursive: true, force: true })
}

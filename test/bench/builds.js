import { execFileSync } from 'node:child_process'
import { mkdtempSync } from 'node:fs'
import { join } from 'node:path'
import { generatedApp, realApp } from './apps.js'
import { alternate, median, printTable, ratio } from './figures.js'
import { targets } from './targets.js'

export const BASELINE = 'no plugin'
export const OURS = 'unplugin-overrides'

export function buildOnce(scratch, target, variant, root, edits = 0) {
  const folder = mkdtempSync(join(scratch, 'out-'))
  const script = join(import.meta.dirname, 'one-build.js')
  const output = execFileSync(process.execPath, [script, target, variant, root, folder, edits], {
    encoding: 'utf8',
  })
  return { ...JSON.parse(output.trim().split('\n').at(-1)), folder }
}

const column = (results, variant, field) => results.get(variant).map((result) => result[field])

function printCosts(title, results) {
  const usual = (field) => median(column(results, BASELINE, field))
  const fields = ['gzip', 'cold', 'rebuild', 'memory']
  printTable(
    `${title}, ${usual('modules')} modules`,
    ['', 'gzip', 'cold build', 'watch rebuild', 'peak memory'],
    [
      [
        BASELINE,
        `${(usual('gzip') / 1000).toFixed(1)} kB`,
        `${usual('cold').toFixed(0)} ms`,
        `${usual('rebuild').toFixed(0)} ms`,
        `${(usual('memory') / 1024).toFixed(0)} MB`,
      ],
      ...[...results.keys()]
        .filter((variant) => variant !== BASELINE)
        .map((variant) => [
          variant,
          ...fields.map((field) => ratio(column(results, variant, field), column(results, BASELINE, field))),
        ]),
    ],
  )
}

export async function realBuilds({ scratch, target, rounds, edits, variants = targets[target].variants }) {
  const root = realApp(mkdtempSync(join(scratch, 'real-')))
  printCosts(
    `${target}, real libraries`,
    await alternate(variants, rounds, (variant) => buildOnce(scratch, target, variant, root, edits)),
  )
}

export async function generatedBuilds({
  scratch,
  target,
  rounds,
  edits,
  variants = targets[target].variants,
}) {
  const added = []
  for (const size of [1000, 10_000]) {
    const root = generatedApp(mkdtempSync(join(scratch, 'generated-')), size)
    const results = await alternate(variants, rounds, (variant) =>
      buildOnce(scratch, target, variant, root, edits),
    )
    printCosts(`${target}, generated`, results)
    const baseline = column(results, BASELINE, 'cold')
    added.push(median(column(results, OURS, 'cold').map((time, round) => time - baseline[round])))
  }
  const [small, large] = added
  const growth = small > 0 && large > 0 ? `${(large / small).toFixed(1)}x` : 'lost in the noise'
  console.log(
    `\nAdded to a cold build: ${small.toFixed(0)} ms at 1,000 modules and ${large.toFixed(0)} ms at 10,000 (${growth}).`,
  )
}

import { execFileSync } from 'node:child_process'
import { mkdtempSync } from 'node:fs'
import { join } from 'node:path'
import { generatedApp, realApp } from './apps.js'
import { alternate, median, printTable, ratio } from './figures.js'
import { targets } from './targets.js'

export const BASELINE = 'no plugin'
export const OURS = 'unplugin-overrides'

/** `job` has `target`, `variant` and `root`, and may have `edits`, `sourceMaps` and `profile`. */
export function buildOnce(scratch, job) {
  const folder = mkdtempSync(join(scratch, 'out-'))
  const script = join(import.meta.dirname, 'one-build.js')
  const output = execFileSync(process.execPath, [script, JSON.stringify({ ...job, folder })], {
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

const buildAll = ({ scratch, rounds, variants, ...job }, root) =>
  alternate(variants ?? targets[job.target].variants, rounds, (variant) =>
    buildOnce(scratch, { ...job, variant, root }),
  )

export async function realBuilds(settings) {
  const root = realApp(mkdtempSync(join(settings.scratch, 'real-')))
  printCosts(`${settings.target}, real libraries`, await buildAll(settings, root))
}

export async function generatedBuilds(settings) {
  const { scratch, target, sourceMaps } = settings
  const [added, own] = [[], []]
  for (const size of [1000, 10_000]) {
    const root = generatedApp(mkdtempSync(join(scratch, 'generated-')), size)
    const results = await buildAll(settings, root)
    printCosts(`${target}, generated`, results)
    const baseline = column(results, BASELINE, 'cold')
    added.push(median(column(results, OURS, 'cold').map((time, round) => time - baseline[round])))
    // The difference between two slow builds can be all noise, and a profile is not.
    own.push(buildOnce(scratch, { target, sourceMaps, root, variant: OURS, profile: true }).own)
  }
  const row = (name, [small, large]) => [
    name,
    `${small.toFixed(0)} ms`,
    `${large.toFixed(0)} ms`,
    small > 0 && large > 0 ? `${(large / small).toFixed(1)}x` : 'lost in the noise',
  ]
  printTable(
    `${target}, growth`,
    ['', '1,000 modules', '10,000 modules', 'ratio'],
    [row('added to a cold build', added), row("in the plugin's code", own)],
  )
}

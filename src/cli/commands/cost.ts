import { InputError, parseManifest } from '../../compiler.js'
import { groupBy } from '../../common/group-by.js'
import type { Manifest } from '../../manifest/format.js'
import type { Size } from '../../manifest/measurement.js'
import { defineCommand, EXIT, FLAGS } from '../command.js'
import { attributeCosts, type Costs } from '../cost/attribute.js'
import { measureBuild } from '../cost/measure-build.js'
import { count, print, printError, printJson } from '../terminal.js'

const DEFAULT_COMMAND = 'npm run build'
const ROWS = 10
/** Less than this many bytes is within the error of sharing a chunk's size among its files. */
const NOTICEABLE = 100

const kilobytes = (bytes: number): string => `${(Math.round(bytes / 100) / 10 || 0).toFixed(1)} kB`

const row = (first: string, total: string, text: string): void =>
  print(`${first.padStart(11)}${total.padStart(11)}  ${text}`.trimEnd())

const sizeRow = ({ first, total }: Size, text: string): void => row(kilobytes(first), kilobytes(total), text)

function printList<Cost extends Size>(
  title: string,
  costs: Cost[],
  all: boolean,
  describe: (cost: Cost) => string,
): Cost[] {
  const noticeable = costs.filter(({ first, total }) => Math.max(first, total) >= NOTICEABLE)
  const shown = all ? noticeable : noticeable.slice(0, ROWS)
  print(`\n${title}`)
  for (const cost of shown) sizeRow(cost, describe(cost))
  if (shown.length === 0) print(`  None adds ${NOTICEABLE} bytes.`)
  if (shown.length < noticeable.length)
    print(`  And ${noticeable.length - shown.length} more. Add --all to see them.`)
  return shown
}

function printCosts(costs: Costs, all: boolean): void {
  const ratio = (part: keyof Size): string => `${(costs.with[part] / costs.without[part]).toFixed(3)}x`
  row('First load', 'In all', 'JavaScript, gzipped')
  sizeRow(costs.without, 'without the plugin')
  sizeRow(costs.with, 'with it')
  row(ratio('first'), ratio('total'), '')
  sizeRow(costs.runtime, 'of that is the runtime and its table')

  const imports = printList(
    'By import',
    costs.imports,
    all,
    ({ specifier, importers: [first, ...others] }) => {
      const more = others.length > 0 ? ` and ${count(others.length, 'other')}` : ''
      return first ? `${specifier}, in ${first}${more}` : specifier
    },
  )
  printList('By exposed module, with its share of those imports', costs.modules, all, ({ path }) => path)
  for (const [remedy, group] of groupBy(imports, (cost) => cost.remedy))
    print(`\n${group.map(({ specifier }) => specifier).join(', ')}:\n  ${remedy}`)
}

/** From this many rows, `lazyTable` saves about a kilobyte. */
const MANY_LAZY_ROWS = 100

function suggestLazyTable({ lazy = [], modules }: Manifest): void {
  const { length } = lazy.filter((path) => !modules[path]!.exposed)
  if (length < MANY_LAZY_ROWS || Object.values(modules).some(({ importsHash }) => importsHash)) return
  print(
    `\nThe runtime's table:\n  It lists ${length} unexposed modules of lazy chunks. Set \`lazyTable: true\` to leave them out.`,
  )
}

export const cost = defineCommand({
  summary: 'Show what exposing adds to the bundle, by import and by module.',
  usage: '',
  arity: 0,
  flags: {
    command: { value: 'text', help: `What builds the app for production. Default: ${DEFAULT_COMMAND}.` },
    all: { help: `Show more than the largest ${ROWS} of each list.` },
    json: FLAGS.json,
  },
  notes:
    'It builds the app twice, without the plugin and with it, into the usual output folder.\n' +
    'Those builds have no source maps, so build again before you deploy.',
  run(_, { command = DEFAULT_COMMAND, all = false, json }) {
    printError(`Running \`${command}\` without the plugin, and then with it.`)
    const baseline = measureBuild(command, true)
    const measured = measureBuild(command, false)
    const manifests = measured.flatMap(({ manifest }) => (manifest ? parseManifest(manifest) : []))
    if (manifests.length === 0)
      throw new InputError("The build wrote no manifest. Remove `manifest: false` from the plugin's options.")
    const costs = attributeCosts(baseline, measured, manifests)
    if (json) printJson(costs)
    else {
      printCosts(costs, all)
      manifests.forEach(suggestLazyTable)
    }
    return EXIT.ok
  },
})

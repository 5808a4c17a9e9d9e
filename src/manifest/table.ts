import type { Row } from '../runtime/core/table.js'
import type { Build } from './build.js'
import type { LiveRow } from './format.js'
import type { Named } from './write.js'
import type { Matcher } from '../options/patterns.js'
import { rankNodes } from '../analysis/ranks.js'
import type { ImportableModule } from './importable.js'

/** Every row is in the bundle, so a field that says nothing is left out. */
function withoutDefaults({ exports, ...optional }: Row): Row {
  const fields = Object.entries(optional).filter(([, value]) =>
    Array.isArray(value) ? value.length > 0 : value,
  )
  return { exports, ...Object.fromEntries(fields) }
}

/** What the core needs of a row, and what only the live layer does. */
export function splitLive(row: Row): { core: Row; live: LiveRow } {
  const { keep, rank, imports, lateImports, components, takes, signature, onlyTemplateImports, ...core } = row
  const live = Object.entries({
    keep,
    rank,
    imports,
    lateImports,
    components,
    takes,
    signature,
    onlyTemplateImports,
  })
  return { core, live: Object.fromEntries(live.filter(([, value]) => value)) }
}

/** The runtime's row for each exposed and importable module, by key. */
export function createRows(
  build: Build,
  names: ReadonlyMap<string, Named>,
  importable: ReadonlyMap<string, ImportableModule>,
  keep: Matcher,
): Map<string, Row> {
  const edges = (key: string, dynamic: boolean): string[] => {
    // An entry never runs again for what it imports, as that would start the app twice.
    const imports = build.entries.has(key) ? [] : build.exposed.get(key)!.imports
    const origins = imports
      .filter(({ kind }) => (kind === 'dynamic') === dynamic)
      .flatMap(({ target, names: used }) =>
        used && !build.exposed.has(target)
          ? used.flatMap((name) => build.importers.origins(target, name))
          : build.importers.origins(target),
      )
    return [...new Set(origins)].filter((origin) => origin !== key && build.exposed.has(origin))
  }
  const statics = new Map([...build.exposed.keys()].map((key) => [key, edges(key, false)]))
  const ranks = rankNodes(statics)
  const idOf = (key: string): string => names.get(key)!.id

  function exposedFields(key: string, file: string): Partial<Row> {
    const rank = ranks.get(key)!
    const first = statics.get(key)!.filter((origin) => ranks.get(origin)! < rank)
    const late = new Set([...statics.get(key)!, ...edges(key, true)])
    for (const origin of first) late.delete(origin)
    return {
      exposed: true,
      esm: importable.get(key)!.type === 'esm',
      asset: !!build.exposed.get(key)!.asset,
      keep: build.entries.has(key) || keep.matches(file),
      rank,
      stateGroups: Object.values(build.exposed.get(key)!.outline.sharedState ?? {}),
      imports: first.map(idOf),
      lateImports: [...late].map(idOf),
    }
  }

  const rows = [...importable].map(([key, { exports, open, async }]): [string, Row] => {
    const exposed = build.exposed.get(key)
    return [key, withoutDefaults({ exports, open, async, ...(exposed && exposedFields(key, exposed.file)) })]
  })
  // `list` gives exposed modules in order of ID. The others go by path, as neighbours' rows are alike and compress well.
  const placeOf = (key: string): string =>
    build.exposed.has(key) ? `0${idOf(key)}` : `1${names.get(key)!.path}`
  return new Map(rows.sort(([a], [b]) => (placeOf(a) < placeOf(b) ? -1 : 1)))
}

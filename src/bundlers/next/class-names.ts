/**
 * A script's stylesheets need the class names of the CSS modules that they add to, and each page has only its own.
 * To fetch those pages would make every such script late, so the bootstrap holds a copy of the names.
 */
import type { RegistryRow } from '../../runtime/core/registry/providers.js'
import type { Table } from '../../runtime/core/table.js'
import type { Sealed } from '../webpack/sealed.js'

/** What is left of a stylesheet once its rules have been extracted. */
const EXPORTS = /^module\.exports = (\{.*\});?$/m

const copyOf = (id: string): string => `${id} names`

/** The code for each importable stylesheet's exports, by ID. */
export function findClassNames({
  bundled,
  release,
}: Pick<Sealed, 'bundled' | 'release'>): Map<string, string> {
  const styles = [...release.rows.keys()].flatMap((key) => {
    const { id, path } = release.names.get(key)!
    if (release.manifest.modules[path]!.type !== 'style') return []
    const code = bundled.get(key)?.module.originalSource()?.source().toString() ?? ''
    return [[id, EXPORTS.exec(code)?.[1] ?? '{}'] as const]
  })
  return new Map(styles)
}

export const declareClassNames = (styles: Map<string, string>): string =>
  [...styles]
    .map(
      ([id, names]) =>
        `__webpack_require__.m["${copyOf(id)}"] = function (module) { module.exports = ${names} };`,
    )
    .join('\n')

export function withClassNames(table: Table<RegistryRow>, styles: Map<string, string>): Table<RegistryRow> {
  const rows = [...styles.keys()].map((id) => [
    id,
    { ...table[id], providers: [{ module: id }, { module: copyOf(id) }] },
  ])
  return { ...table, ...Object.fromEntries(rows) }
}

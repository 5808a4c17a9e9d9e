/** A script is for the whole release, so each router's table must accept what it holds for the other. */
import type { Manifest } from '../../manifest/format.js'
import type { Provider, RegistryRow } from '../../runtime/core/registry/providers.js'
import type { Table } from '../../runtime/core/table.js'

/** Naming this router's exports one by one makes an import of any other fail, where it would give `undefined`. */
function withOtherNames(id: string, own: RegistryRow, other: RegistryRow): RegistryRow {
  const exports = [...new Set([...own.exports, ...other.exports])].sort()
  if (own.exposed || own.open || exports.length === own.exports.length) return own
  const byName = (provider: Provider): Provider[] =>
    provider.name ? [provider] : ['__esModule', ...own.exports].map((name) => ({ ...provider, name }))
  return { ...own, exports, providers: (own.providers ?? [{ module: id }]).flatMap(byName) }
}

/** The other router's modules have no provider. Its chunks must never load here, as they would bring its React. */
export function withOtherRouter(
  own: Table<RegistryRow>,
  other: Table<RegistryRow>,
  { modules }: Manifest,
): Table<RegistryRow> {
  const types = new Map(Object.values(modules).map(({ id, type }) => [id, type]))
  const table = { ...own }
  for (const [id, row] of Object.entries(other)) {
    if (!own[id]) table[id] = { ...row, providers: [] }
    else if (types.get(id) === 'esm') table[id] = withOtherNames(id, own[id], row)
    // A value is in the bundle in whole, whichever names were taken from it.
    else
      table[id] = {
        ...own[id],
        open: own[id].open || row.open,
        exports: [...new Set([...own[id].exports, ...row.exports])],
      }
  }
  return table
}

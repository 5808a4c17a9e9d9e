/** Takes what the `lazyTable` option allows out of one runtime chunk's table. */
import type { RegistryRow } from '../../../runtime/core/registry/providers.js'
import type { Table } from '../../../runtime/core/table.js'
import type { Sealed } from '../sealed.js'

export function withoutUnlisted(whole: Table<RegistryRow>, { release }: Sealed): Table<RegistryRow> {
  const { names, manifest, unlisted = [] } = release
  const idOf = (key: string): string => names.get(key)!.id

  /** It is no barrel, and this runtime can load it. */
  function isLoadable(key: string): boolean {
    const [first, ...others] = whole[idOf(key)]!.providers ?? []
    return !!first?.chunks && !first.name && others.length === 0
  }

  const table = { ...whole }
  for (const [key, importers] of unlisted) {
    if (![key, ...importers].every(isLoadable)) continue
    delete table[idOf(key)]
    for (const importer of importers) {
      const { id, importsHash } = manifest.modules[names.get(importer)!.path]!
      table[id] = { ...whole[id]!, importsHash }
    }
  }
  return table
}

/** With `live: 'preview'`, what a runtime chunk's table can do without. */
import { digest } from '../../../ids/hash.js'
import { splitLive } from '../../../manifest/table.js'
import type { RegistryRow } from '../../../runtime/core/registry/providers.js'
import type { Table } from '../../../runtime/core/table.js'

export interface RestOfTable {
  /** In the output folder. */
  name: string
  code: string
}

export const withoutLiveRows = (table: Table<RegistryRow>): Table<RegistryRow> =>
  Object.fromEntries(Object.entries(table).map(([id, row]) => [id, splitLive(row).core]))

/** Only the page knows where the bundler has put a barrel's names, so a script could not bring that row. */
const isLazyModule = ({ providers = [] }: RegistryRow): boolean =>
  providers.length === 1 && !providers[0]!.name && !!providers[0]!.chunks

/** Nothing if the table has no lazy module. The rest lies in the folder of the lazy chunks. */
export function splitFirstLoad(
  table: Table<RegistryRow>,
  chunkFilename: unknown,
  codeFor: (rows: Table<RegistryRow>) => string,
): { listed: Table<RegistryRow>; rest: RestOfTable } | undefined {
  const rows = Object.entries(table)
  const lazy = rows.filter(([, row]) => isLazyModule(row))
  if (lazy.length === 0) return undefined
  const code = codeFor(Object.fromEntries(lazy))
  const folder = typeof chunkFilename === 'string' ? (/^[^[?]*\//.exec(chunkFilename)?.[0] ?? '') : ''
  return {
    listed: Object.fromEntries(rows.filter(([, row]) => !isLazyModule(row))),
    rest: { name: `${folder}overrides-rows.${digest(code).slice(0, 12)}.js`, code },
  }
}

import { readFileSync } from 'node:fs'
import type { RuntimeFeatures } from '../manifest/release.js'
import type { RegistryRow } from '../runtime/core/registry/providers.js'

/** A file in src/runtime/hosts, as the text of an expression that gives its default export. */
export function runtimeCode(
  host: string,
  { es5, tla, commonjs, framework }: Partial<RuntimeFeatures> & { es5?: boolean } = {},
): string {
  const variant = [host, es5 ? 'es5' : tla && 'tla', commonjs && 'commonjs', framework]
    .filter(Boolean)
    .join('-')
  return readFileSync(new URL(`bootstrap/${variant}.txt`, DIST_URL), 'utf8')
}

let shortFields: Record<string, string> | undefined

/** What the minified runtime calls a field of its table. */
export function shortField(field: string): string {
  shortFields ??= JSON.parse(readFileSync(new URL('bootstrap/fields.json', DIST_URL), 'utf8'))
  return shortFields![field] ?? field
}

const shorten = (fields: object): object =>
  Object.fromEntries(Object.entries(fields).map(([field, value]) => [shortField(field), value]))

/** A row as the minified runtime reads it. */
export const minifyRow = (row: Partial<RegistryRow>): object =>
  shorten({ ...row, providers: row.providers?.map(shorten) })

/** Most lazy modules provide their own exports, and need only say in which chunks. */
function withoutOwnProvider(id: string, row: Partial<RegistryRow>): Partial<RegistryRow> {
  const [only, ...others] = row.providers ?? []
  const isOwn = only?.module === id && !only.name && others.length === 0
  return isOwn ? { ...row, providers: undefined, chunks: only.chunks } : row
}

export const minifyTable = (table: Record<string, Partial<RegistryRow>>): object =>
  Object.fromEntries(Object.entries(table).map(([id, row]) => [id, minifyRow(withoutOwnProvider(id, row))]))

/**
 * Code for the global that holds the queue of scripts. A sandbox such as qiankun's reads through to the page's
 * globals and keeps what is written to itself, so a queue that was made there would be hidden from the page.
 */
export const queueHolder = (global: string): string =>
  `(!${global}.__overrides__ && typeof document == "object" && document.defaultView || ${global})`

import { readFileSync } from 'node:fs'
import type { Release } from '../manifest/release.js'
import type { RegistryRow } from '../runtime/core/registry/providers.js'

/** In the order in which scripts/build-runtime.js names its files. */
const FEATURES = ['development', 'es5', 'tla', 'commonjs', 'forwards', 'cycles'] as const

type Features = Partial<Record<(typeof FEATURES)[number], boolean>>

/** A file in src/runtime/hosts, as the text of an expression that gives its default export. */
export function runtimeCode(host: string, features: Features = {}): string {
  const names = FEATURES.filter((name) => features[name] && !(name === 'tla' && features.es5))
  return readFileSync(new URL(`bootstrap/${[host, ...names].join('-')}.txt`, DIST_URL), 'utf8')
}

/** The statements that put the layers on the core, in a bundle that holds them. */
export function layersCode({ features: { components }, names }: Release, core: string, es5 = false): string {
  const live = `(${runtimeCode('live', { es5 })})(${core});`
  if (!components) return live
  const layer = runtimeCode(components.framework, { development: components.isDevelopment, es5 })
  return `${live} (${layer})(${core}, ${JSON.stringify(names.get(components.library)!.id)});`
}

/** Most lazy modules provide their own exports, and need only say in which chunks. */
function withoutOwnProvider(id: string, row: Partial<RegistryRow>): Partial<RegistryRow> {
  const [only, ...others] = row.providers ?? []
  const isOwn = only?.module === id && !only.name && others.length === 0
  return isOwn ? { ...row, providers: undefined, chunks: only.chunks } : row
}

export const compactTable = (table: Record<string, Partial<RegistryRow>>): object =>
  Object.fromEntries(Object.entries(table).map(([id, row]) => [id, withoutOwnProvider(id, row)]))

/**
 * Code for the global that holds the queue of scripts. A sandbox such as qiankun's reads through to the page's
 * globals and keeps what is written to itself, so a queue that was made there would be hidden from the page.
 */
export const queueHolder = (global: string): string =>
  `(!${global}.__overrides__ && typeof document == "object" && document.defaultView || ${global})`

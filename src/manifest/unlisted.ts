/** What the `lazyTable` option keeps out of the runtime's table. runtime/core/unlisted.ts is its other half. */
import { remember } from '../common/remember.js'
import { digest } from '../ids/hash.js'
import type { Row } from '../runtime/core/table.js'
import type { Build } from './build.js'
import type { ManifestModule } from './format.js'

/** It is in the first load for each exposed module, and need only tell one module's versions apart. */
const HASH_LENGTH = 6

/** Gives each exposed module a hash of the unexposed modules that it imports, and of the names that it takes. */
export function hashImports(modules: Record<string, ManifestModule>): void {
  for (const module of Object.values(modules)) {
    const imports = Object.entries(module.needs ?? {}).flatMap(([path, names]) =>
      modules[path]!.exposed ? [] : [[modules[path]!.id, names]],
    )
    if (imports.length > 0) module.importsHash = digest(JSON.stringify(imports)).slice(0, HASH_LENGTH)
  }
}

/** By key: the exposed modules that import it. */
export type Unlisted = ReadonlyMap<string, string[]>

const saysOnlyExports = (row: Row): boolean =>
  Object.keys(row).every((field) => field === 'exports' || field === 'open')

/** The lazy modules that are on the page whenever one of their importers is. An adapter may have to list some even so. */
export function findUnlisted(
  build: Build,
  rows: ReadonlyMap<string, Row>,
  isLazy: (key: string) => boolean,
): Unlisted {
  const importers = new Map<string, string[]>()
  const loadedAlone = new Set(build.shared.keys())
  for (const [key, { imports }] of build.exposed) {
    for (const { kind, target } of imports) {
      if (kind === 'dynamic') loadedAlone.add(target)
      else remember(importers, target, () => []).push(key)
    }
  }
  return new Map(
    [...importers].filter(([key]) => !loadedAlone.has(key) && saysOnlyExports(rows.get(key)!) && isLazy(key)),
  )
}

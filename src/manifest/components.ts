/** What the `framework` option adds to the runtime's table, and takes from the copy warning. */
import { createExportResolver } from '../analysis/export-resolver.js'
import { declaring, type Copy } from '../analysis/importers.js'
import { remember } from '../common/remember.js'
import type { ResolvedOptions } from '../options/options.js'
import type { Row } from '../runtime/core/table.js'
import type { Build } from './build.js'

const componentsOf = ({ exposed }: Build, key: string): string[] => exposed.get(key)?.outline.components ?? []

/** A copy of a stand-in misses nothing, but a subclass stays with the version that it extended. */
export function copiesStandIn({ exposed: key, name, use }: Copy, build: Build): boolean {
  if (use === 'extended') return false
  const components = componentsOf(build, key)
  const { exports, open } = build.exposed.get(key)!.outline
  // A barrel may have renamed it.
  const candidates = exports.includes(name) || open ? [name] : exports
  return components.length > 0 && candidates.every((other) => components.includes(other))
}

function findLibrary({ exposed, shared }: Build, framework: string): string | undefined {
  const imported = [...exposed.values()]
    .flatMap(({ imports }) => imports)
    .find(({ request }) => request === framework)
  return [...shared].find(([, specifiers]) => specifiers.includes(framework))?.[0] ?? imported?.target
}

/** Among the names that a module takes. As it is no component's, the module runs again with the other. */
const BASE_CLASS = 'extends'

/** Returns a function that gives the names which an exposed module takes from each module with components. */
function createTakenFinder(build: Build): (key: string) => Map<string, Set<string>> {
  const { exposed, importers } = build
  const resolver = createExportResolver({
    resolve: importers.resolve,
    recordOf: (key) =>
      exposed.has(key) ? declaring(exposed.get(key)!.outline.exports) : importers.recordOf(key),
  })

  return (key) => {
    const taken = new Map<string, Set<string>>()
    const take = (origin: string, names = exposed.get(origin)!.outline.exports): void => {
      if (componentsOf(build, origin).length === 0) return
      const all = remember(taken, origin, () => new Set<string>())
      for (const name of names) all.add(name)
    }
    const { imports, outline } = exposed.get(key)!
    for (const { request, target, names } of imports) {
      if (outline.extended?.includes(request))
        for (const origin of importers.origins(target)) take(origin, [BASE_CLASS])
      if (exposed.has(target)) take(target, names)
      else if (!names) for (const origin of importers.origins(target)) take(origin)
      else {
        for (const name of names) {
          const binding = resolver.resolveExport(target, name)
          const nameThere = typeof binding === 'object' ? binding.name : undefined
          for (const origin of importers.origins(target, name))
            take(origin, nameThere ? [nameThere] : undefined)
        }
      }
    }
    return taken
  }
}

const isDevelopment = ({ define }: Build): boolean => define['process.env.NODE_ENV'] === '"development"'

/** The layer of the runtime that gives components their stand-ins. */
export interface ComponentLayer {
  framework: NonNullable<ResolvedOptions['framework']>
  /** The key of React or Vue itself. */
  library: string
  isDevelopment: boolean
}

/** Gives the layer that the runtime needs. There is none where nothing exposed uses the framework. */
export function addComponents(
  rows: Map<string, Row>,
  build: Build,
  idOf: (key: string) => string,
  framework: ResolvedOptions['framework'],
): ComponentLayer | undefined {
  const library = framework && findLibrary(build, framework)
  if (!library || !rows.has(library)) return undefined

  const takenBy = createTakenFinder(build)
  for (const key of build.exposed.keys()) {
    const row = rows.get(key)!
    const components = componentsOf(build, key).filter((name) => row.exports.includes(name))
    if (components.length > 0) row.components = components.sort()
    const { signature, onlyTemplateImports } = build.exposed.get(key)!.outline
    // A table that changed with every edit would turn each hot update into a reload.
    if (signature && !isDevelopment(build))
      Object.assign(row, { signature }, onlyTemplateImports && { onlyTemplateImports })
    const takes = [...takenBy(key)]
      .filter(
        ([origin, names]) =>
          names.has(BASE_CLASS) || rows.get(origin)!.exports.some((name) => !names.has(name)),
      )
      .map(([origin, names]) => [idOf(origin), [...names].sort()])
    if (takes.length > 0) row.takes = Object.fromEntries(takes)
  }
  return { framework, library, isDevelopment: isDevelopment(build) }
}

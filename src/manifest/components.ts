/** What the `framework` option adds to the runtime's table, and takes from the copy warning. */
import { createExportResolver } from '../analysis/export-resolver.js'
import { declaring, type Copy } from '../analysis/importers.js'
import { remember } from '../common/remember.js'
import type { Options } from '../options/options.js'
import type { Row } from '../runtime/table.js'
import type { Build } from './build.js'

const componentsOf = ({ exposed }: Build, key: string): string[] => exposed.get(key)?.outline.components ?? []

/** A copy of a stand-in misses nothing. */
export function copiesStandIn({ exposed: key, name }: Copy, build: Build): boolean {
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
    for (const { target, names } of exposed.get(key)!.imports) {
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

/** Tells whether the runtime needs the framework's layer. It does not where nothing exposed uses the framework. */
export function addComponents(
  rows: Map<string, Row>,
  build: Build,
  idOf: (key: string) => string,
  framework: Options['framework'],
): boolean {
  const library = framework && rows.get(findLibrary(build, framework) ?? '')
  if (!library) return false
  library.library = true

  const takenBy = createTakenFinder(build)
  for (const key of build.exposed.keys()) {
    const row = rows.get(key)!
    const components = componentsOf(build, key).filter((name) => row.exports.includes(name))
    if (components.length > 0) row.components = components.sort()
    const takes = [...takenBy(key)]
      .filter(([origin, names]) => rows.get(origin)!.exports.some((name) => !names.has(name)))
      .map(([origin, names]) => [idOf(origin), [...names].sort()])
    if (takes.length > 0) row.takes = Object.fromEntries(takes)
  }
  return true
}

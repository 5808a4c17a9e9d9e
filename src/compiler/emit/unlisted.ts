/** In a build with `lazyTable`, a script shows that a module is there by naming the exposed ones that import it. */
import { groupBy } from '../../common/group-by.js'
import { remember } from '../../common/remember.js'
import type { FolderGraph } from '../link/graph.js'
import type { AppModule } from '../release.js'
import type { ScriptData } from '../script-host/script-data.js'
import { namesToRequire } from './emit-module.js'

export function namesWanted({ edges }: FolderGraph): Map<AppModule, Set<string>> {
  const wanted = new Map<AppModule, Set<string>>()
  function want(module: AppModule, names = module.exports ?? []): void {
    const all = remember(wanted, module, () => new Set())
    for (const name of names) all.add(name)
  }
  for (const [unit, imports] of edges) {
    if (unit.appModule) want(unit.appModule)
    for (const edge of imports) if (edge.target.module) want(edge.target.module, namesToRequire(edge))
  }
  return wanted
}

/** It does not depend on which modules are lazy, as two builds of one release can differ in that. */
export function findImporters(graph: FolderGraph): NonNullable<ScriptData['importers']> {
  const hashed = graph.release.exposed.filter(({ importsHash }) => importsHash)
  if (hashed.length === 0) return []
  // A fork's own original is the likeliest to be on the page when it runs.
  const originals = new Set([...graph.edges.keys()].map(({ original }) => original))
  const imports = hashed
    .sort((a, b) => Number(originals.has(b)) - Number(originals.has(a)))
    .flatMap((importer) =>
      Object.entries(importer.needs ?? {}).map(([path, names]) => ({ importer, path, names })),
    )
  const byPath = groupBy(imports, ({ path }) => path)

  const chosen = new Map<AppModule, Record<string, string[]>>()
  for (const [module, lacking] of namesWanted(graph)) {
    if (module.exposed) continue
    const candidates = (byPath.get(module.path) ?? []).map(({ importer, names }) => ({
      importer,
      names: names.filter((name) => lacking.delete(name)),
    }))
    const needed = candidates.filter(({ names }) => names.length > 0)
    for (const { importer, names } of needed.length > 0 ? needed : candidates.slice(0, 1))
      remember(chosen, importer, (): Record<string, string[]> => ({}))[module.id] = names
  }
  return [...chosen].map(([{ id, importsHash }, names]) => [id, importsHash!, names])
}

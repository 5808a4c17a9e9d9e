/** What a script asks of the release and of the page before it applies. */
import { namesToRequire } from './emit-module.js'
import { reach } from './reach.js'
import type { Edge, FolderGraph } from '../link/graph.js'
import { own, type AppModule, type Release } from '../release.js'
import type { ScriptData } from '../script-host/script-data.js'
import type { Unit } from '../read/unit.js'

export function findNeeds({ edges }: FolderGraph): ScriptData['needs'] {
  const needs = new Map<AppModule, Set<string>>()
  const need = (module: AppModule): Set<string> =>
    needs.get(module) ?? needs.set(module, new Set()).get(module)!
  for (const [unit, imports] of edges) {
    if (unit.original) need(unit.original)
    for (const edge of imports) {
      const { request, target } = edge
      // One choice of `import(`./${name}.js`)` that has gone fails when it is chosen, as it would in the app.
      if (!target.module || request?.guarded || request?.suffix !== undefined) continue
      const names = need(target.module)

      // A whole namespace may lose a name that the fork does not mention.
      const mustAllStay = !request?.whole || target.module.partial
      if (mustAllStay) for (const name of namesToRequire(edge) ?? []) names.add(name)
      for (const { name, use } of request?.names ?? [])
        if (use === 'read' && target.module.exports?.includes(name)) names.add(name)
    }
  }
  return [...needs].map(([{ id, path }, names]) => [id, path, [...names].sort()])
}

/** Whether the bundler has made sure that an import is on the page whenever the original runs. */
export function comesWith(
  original: AppModule,
  module: AppModule,
  names: string[] | undefined,
  { modules }: Release,
): boolean {
  if (module === original) return true
  // A single-file component leaves most of its imports to its blocks.
  const parts = Object.keys(original.needs ?? {}).filter((path) => path.startsWith(`${original.path}?`))
  const lists = [original, ...parts.map((path) => modules.get(path))].map((owner) =>
    own(owner?.needs, module.path),
  )
  return lists.some(Boolean) && (names ?? []).every((name) => lists.some((list) => list?.includes(name)))
}

export function findPreloads(graph: FolderGraph): ScriptData['preload'] {
  const preloads = new Map<string, ScriptData['preload'][number]>()
  for (const root of graph.edges.keys()) {
    if (!root.original && root.content!.kind !== 'style') continue
    for (const edge of reach(root, graph, ({ target }) => target.unit).flatMap((unit) =>
      graph.edges.get(unit)!,
    )) {
      const { module } = edge.target
      const names = namesToRequire(edge)
      if (!module || edge.request?.kind === 'dynamic') continue
      if (root.original && comesWith(root.original, module, names, graph.release)) continue
      preloads.set(`${module.id} ${names}`, names ? [module.id, names] : [module.id])
    }
  }
  return [...preloads.values()]
}

/** The exposed modules that an override reaches through a barrel or a helper, and so must run again with. */
export function findFollowed(root: Unit, graph: FolderGraph): string[] {
  if (!root.original) return []
  const isStatic = (edge: Edge): boolean => edge.request?.kind === 'import'
  const ids = new Set<string>()
  for (const unit of reach(root, graph, (edge) => (isStatic(edge) ? edge.target.unit : undefined))) {
    for (const { target, request } of graph.edges.get(unit)!.filter(isStatic)) {
      if (target.module?.exposed && unit !== root) ids.add(target.module.id)
      // An exposed barrel runs again by itself.
      if (target.module?.exposed) continue
      for (const [name, path] of Object.entries(target.module?.forwards ?? {})) {
        const module = graph.release.modules.get(path)
        const used =
          request!.whole || request!.names.some((other) => other.name === name && other.use !== 'unused')
        if (module && used) ids.add(module.id)
      }
    }
  }
  ids.delete(root.original.id)
  return [...ids]
}

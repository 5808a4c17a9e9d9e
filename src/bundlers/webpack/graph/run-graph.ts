/** The bundler's module graph, as the search for early reads asks about it. */
import { sep } from 'node:path'
import type { Compilation, Module } from 'webpack'
import { remember } from '../../../common/remember.js'
import type { ExposedModule } from '../../../manifest/build.js'
import type { RunGraph } from './cycles.js'
import { connectedModules, type Outgoing } from './outgoing.js'
import { resourceOf } from './resource.js'

interface Known {
  modules: ReadonlyMap<string, Module>
  exposed: ReadonlyMap<string, ExposedModule>
  /** The modules that pins keep apart, beyond the exposed ones' own imports. */
  pinned: Iterable<string>
  keyOf(module: Module): string
  outgoingOf(key: string): Outgoing
}

export function createRunGraph(
  { entries, moduleGraph }: Compilation,
  { modules, exposed, pinned, keyOf, outgoingOf }: Known,
): RunGraph {
  const imported = [...exposed.values()].flatMap(({ imports }) => imports.map(({ target }) => target))
  const apart = new Set([...exposed.keys(), ...imported, ...pinned])
  const imports = new Map<string, Map<string, string>>()
  // A package does not import the app, and its own graph can be large.
  const packageOf = (key: string): string => {
    const file = resourceOf(modules.get(key)!)?.file ?? ''
    return file.slice(0, file.lastIndexOf(`${sep}node_modules${sep}`) + 1)
  }
  const exposedPlaces = new Set(['', ...[...exposed.keys()].map(packageOf)])
  const isFollowed = (key: string): boolean => exposedPlaces.has(packageOf(key))

  const importsOf = (key: string): Map<string, string> =>
    remember(imports, key, () => {
      const statics = isFollowed(key) ? outgoingOf(key).statics : []
      return new Map([...statics].map(([request, target]) => [request, keyOf(target)]))
    })

  return {
    exposed,
    importsOf,
    targetsOf: (key) => (isFollowed(key) ? connectedModules(moduleGraph, modules.get(key)!).map(keyOf) : []),
    entries: () =>
      [...entries.values()]
        .flatMap(({ dependencies }) =>
          dependencies.flatMap((dependency) => moduleGraph.getModule(dependency) ?? []),
        )
        .map(keyOf),
    loadsLater(key) {
      // To the bundler, pins look like `import()`.
      const written = exposed.get(key)?.imports
      if (written) return written.flatMap(({ kind, target }) => (kind === 'static' ? [] : target))
      if (!isFollowed(key)) return []
      const { targets, statics, contexts } = outgoingOf(key)
      const first = new Set(statics.values())
      return [...targets.values(), ...contexts].filter((module) => !first.has(module)).map(keyOf)
    },
    // Connections are made as modules are found, and only dependencies are in source order.
    runsFirst(key) {
      const targets = importsOf(key)
      const dependencies = targets.size > 0 ? (modules.get(key)!.dependencies as { request?: string }[]) : []
      return [...new Set(dependencies.flatMap(({ request }) => targets.get(request!) ?? []))]
    },
    code(key) {
      const module = modules.get(key)!
      return (module.type.startsWith('javascript/') && module.originalSource()?.source().toString()) || ''
    },
    isApart: (key) => apart.has(key),
    isSkipped: (key) => !exposed.has(key) && !!modules.get(key)!.factoryMeta?.sideEffectFree,
  }
}

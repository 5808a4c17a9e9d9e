/** A module's imports, as the bundler resolved them. On Rspack each property read is a native call, so few are read. */
import { dirname, relative, sep } from 'node:path'
import type { Module, ModuleGraph } from 'webpack'
import type { Dependency } from '../../../analysis/dependencies.js'
import { resourceOf } from './resource.js'

interface BundlerDependency {
  type: string
  category: string
  request?: string
}

const KIND_OF_CATEGORY: Record<string, string> = { commonjs: 'require', url: 'url' }

export interface Outgoing {
  /** By request, after `require` or `url` for those, which can resolve to another file than `import` does. */
  targets: Map<string, Module>
  /** Those of `import` and `export` statements, by request. */
  statics: Map<string, Module>
  /** The modules made for `require.context` and for requests that are worked out at run time. */
  contexts: Module[]
}

export function outgoing(moduleGraph: ModuleGraph, module: Module): Outgoing {
  const statics = new Map<string, Module>()
  const targets = new Map<string, Module>()
  const contexts = new Set<Module>()
  for (const connection of moduleGraph.getOutgoingConnections(module)) {
    const dependency = connection.dependency as BundlerDependency | null
    const type = dependency?.type
    // Each use of an imported name is a dependency of its own, and repeats that of the statement.
    if (!type || type.endsWith(' import specifier')) continue
    const target = connection.module
    if (!target) continue
    if (/context/i.test(type)) {
      contexts.add(target)
      continue
    }
    const { category, request } = dependency
    targets.set(`${KIND_OF_CATEGORY[category] ?? ''} ${request}`, target)
    if (/^(?:harmony|esm) /.test(type) && request) statics.set(request, target)
  }
  return { targets, statics, contexts: [...contexts] }
}

/** All that a module asks for in any way, each once. */
export const connectedModules = (moduleGraph: ModuleGraph, module: Module): Module[] => [
  ...new Set([...moduleGraph.getOutgoingConnections(module)].flatMap((edge) => edge.module ?? [])),
]

/** What a context can reach counts as imported by `file`. */
export function reachedBy(
  moduleGraph: ModuleGraph,
  context: Module,
  file: string,
): (Dependency & { target: Module })[] {
  const kind = /\|(?:lazy|async)/.test(context.identifier()) ? 'dynamic' : 'require'
  return connectedModules(moduleGraph, context).flatMap((target) => {
    const resource = resourceOf(target)
    if (!resource) return []
    const path = relative(dirname(file), resource.file)
      .replaceAll(sep, '/')
      .replace(/^(?!\.\.\/)/, './')
    return { request: path + (resource.query ?? ''), kind, target }
  })
}

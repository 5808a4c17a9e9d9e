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

/**
 * `targets` is by request, after `require` or `url` for those, which can resolve to another file than `import` does.
 * `contexts` are the modules made for `require.context` and for requests that are worked out at run time.
 */
export function outgoing(
  moduleGraph: ModuleGraph,
  module: Module,
): { targets: Map<string, Module>; contexts: Module[] } {
  const targets = new Map<string, Module>()
  const contexts = new Set<Module>()
  for (const connection of moduleGraph.getOutgoingConnections(module)) {
    const dependency = connection.dependency as BundlerDependency | null
    const type = dependency?.type
    // Each use of an imported name is a dependency of its own, and repeats that of the statement.
    if (!type || type.endsWith(' import specifier')) continue
    const target = connection.module
    if (target && /context/i.test(type)) contexts.add(target)
    else if (target)
      targets.set(`${KIND_OF_CATEGORY[dependency.category] ?? ''} ${dependency.request}`, target)
  }
  return { targets, contexts: [...contexts] }
}

/** What a context can reach counts as imported by `file`. */
export function reachedBy(
  moduleGraph: ModuleGraph,
  context: Module,
  file: string,
): (Dependency & { target: Module })[] {
  const kind = /\|(?:lazy|async)/.test(context.identifier()) ? 'dynamic' : 'require'
  const reached = new Set(
    [...moduleGraph.getOutgoingConnections(context)].flatMap(({ module }) => module ?? []),
  )
  return [...reached].flatMap((target) => {
    const resource = resourceOf(target)
    if (!resource) return []
    const path = relative(dirname(file), resource.file)
      .replaceAll(sep, '/')
      .replace(/^(?!\.\.\/)/, './')
    return { request: path + (resource.query ?? ''), kind, target }
  })
}

/** Joins the graph as it was written with what the bundler made of it. */
import type { Chunk, Compilation, Module, NormalModule } from 'webpack'
import { NO_IMPORTERS } from '../../../analysis/importers.js'
import type { Candidate } from '../../../ids/assign-paths.js'
import type { Build, ModuleTraits } from '../../../manifest/build.js'
import { isBare } from '../../../manifest/compile-settings.js'
import type { ModuleType } from '../../../manifest/format.js'
import { STYLE_OR_MARKUP, STYLE_QUERY } from '../../../options/selection.js'
import { bundlerAliases, bundlerConstants, unrecordedNames } from '../record/bundler-settings.js'
import { LOADER, withRealLoader } from '../load/loader-protocol.js'
import { moduleExports } from './module-exports.js'
import type { Graph } from './read-graph.js'
import { resourceOf } from './resource.js'

/** A module in the output. A concatenated one goes by its root's key. */
export interface Bundled {
  module: Module
  identifier: string
  chunks: Chunk[]
}

const rootOf = (module: Module): Module => (module as { rootModule?: Module }).rootModule ?? module

export const runtimesOf = ({ runtime }: Chunk): string[] =>
  typeof runtime === 'string' ? [runtime] : [...(runtime ?? [])]

export function bundledModules({ chunks, chunkGraph }: Compilation): Map<string, Bundled> {
  const byModule = new Map<Module, Chunk[]>()
  for (const chunk of chunks) {
    for (const module of chunkGraph.getChunkModulesIterable(chunk)) {
      const list = byModule.get(module)
      if (list) list.push(chunk)
      else byModule.set(module, [chunk])
    }
  }
  const bundled = new Map<string, Bundled>()
  for (const [module, list] of byModule) {
    if (module.needId === false || module.type === 'css/mini-extract') continue
    const identifier = module.identifier()
    const root = rootOf(module)
    bundled.set(root === module ? identifier : root.identifier(), { module, identifier, chunks: list })
  }
  return bundled
}

function candidateOf(key: string, module: Module, specifier: string | undefined): Candidate {
  const variant: Candidate['variant'] = () => ({
    layer: module.layer,
    loaders: ((module as NormalModule).loaders ?? [])
      .map(({ loader }) => withRealLoader(loader).replace(/\?.*/s, ''))
      .filter((path) => path !== LOADER),
    detail: withRealLoader(key),
  })
  const resource = resourceOf(module)
  if (resource) return { ...resource, variant }
  // An external or a federated module is known by the name that it is imported by.
  const external = key.startsWith('external ') ? (module as NormalModule).userRequest : undefined
  return { label: specifier ?? external ?? (key.length > 400 ? `${key.slice(0, 400)}…` : key), variant }
}

/** Only a shortcut, as Rspack is slow to list dependencies: CommonJS can name an export by no other word. */
const MAY_ASSIGN_EXPORTS = /\b(?:exports|module|this)\b/

function typeOf(module: Module, provided: string[] | undefined): ModuleType {
  const { file = '', query = '' } = resourceOf(module) ?? {}
  if (module.type.startsWith('asset')) return 'asset'
  if (module.type.startsWith('css') || STYLE_OR_MARKUP.test(file) || STYLE_QUERY.test(query)) return 'style'
  if (module.type === 'json' || file.endsWith('.json')) return 'json'
  if (provided?.includes('__esModule')) return 'commonjs'
  // Rspack shows JavaScript no `exportsType`.
  const isEsm =
    module.type === 'javascript/esm' ||
    module.buildMeta?.exportsType === 'namespace' ||
    (!!provided?.length &&
      !MAY_ASSIGN_EXPORTS.test(String(module.originalSource()?.source() ?? 'exports'))) ||
    (module.dependencies ?? []).some(({ type }) => type.startsWith('esm '))
  return isEsm ? 'esm' : 'commonjs'
}

export function describeBuild(
  compilation: Compilation,
  graph: Graph | undefined,
  bundled: ReadonlyMap<string, Bundled>,
): Build {
  const { moduleGraph, chunkGraph } = compilation
  // The bundler leaves these out, and overrides import them all the same.
  const barrels = new Set(
    [...(graph?.sources ?? [])].flatMap(([key, byBarrel]) => (bundled.has(key) ? [...byBarrel.keys()] : [])),
  )
  const isPresent = (key: string): boolean => bundled.has(key) || barrels.has(key)

  const exposed = new Map(
    [...(graph?.exposed ?? [])]
      .filter(([key]) => bundled.has(key))
      .map(([key, module]) => [
        key,
        { ...module, imports: module.imports.filter(({ target }) => isPresent(target)) },
      ]),
  )
  const shared = new Map(exposed.size > 0 ? [...graph!.shared].filter(([key]) => bundled.has(key)) : [])

  const specifiers = new Map<string, string>()
  const noteSpecifier = (key: string, request: string): void => {
    if (isBare(request) && !(specifiers.get(key)! < request)) specifiers.set(key, request)
  }
  for (const [key, requests] of shared) requests.forEach((request) => noteSpecifier(key, request))
  for (const { imports } of exposed.values())
    imports.forEach(({ target, request }) => noteSpecifier(target, request))

  const moduleOf = (key: string): Module => graph?.modules.get(key) ?? rootOf(bundled.get(key)!.module)
  const modules = new Map<string, Candidate>()
  for (const key of [...bundled.keys(), ...barrels])
    modules.set(key, candidateOf(key, moduleOf(key), specifiers.get(key)))

  const entries = new Set<string>()
  for (const chunk of graph ? compilation.chunks : []) {
    for (const module of chunkGraph.getChunkEntryModulesIterable(chunk))
      entries.add(rootOf(module).identifier())
  }

  const exports = moduleExports(moduleGraph)
  const traits = (key: string): ModuleTraits => {
    const module = moduleOf(key)
    const provided = exports.provided(module)
    const runtimes = [...new Set(bundled.get(key)?.chunks.flatMap(runtimesOf))]
    const used = exposed.has(key) ? [] : runtimes.map((runtime) => exports.used(module, runtime))
    return {
      type: typeOf(module, provided),
      async: moduleGraph.isAsync(module),
      provided,
      retained:
        used.length > 0 && used.every((names) => names)
          ? [...new Set(used.flatMap((names) => names!))]
          : undefined,
    }
  }

  return {
    modules,
    exposed,
    shared,
    entries,
    importers: graph?.importers ?? NO_IMPORTERS,
    traits,
    define: exposed.size > 0 ? bundlerConstants(compilation.compiler, compilation) : {},
    unrecordedNames: exposed.size > 0 ? unrecordedNames(compilation, [...exposed.keys()].map(moduleOf)) : [],
    aliases: exposed.size > 0 ? bundlerAliases(compilation.compiler) : {},
  }
}

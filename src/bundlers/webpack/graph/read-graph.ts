/** Reads the module graph as it was written, before the bundler skips barrels and concatenates. */
import type { Compilation, Module } from 'webpack'
import type { ExposedModule, ResolvedImport } from '../../../manifest/build.js'
import { traceImporters, type Importers } from '../../../analysis/importers.js'
import type { Readings } from '../../../analysis/readings.js'
import { findEarlyReads } from './cycles.js'
import { outgoing, reachedBy, type Outgoing } from './outgoing.js'
import { remember } from '../../../common/remember.js'
import { exposeAssets } from '../record/imported-assets.js'
import { resourceOf } from './resource.js'
import { createRunGraph } from './run-graph.js'
import { LINK_FILE } from '../../link-file.js'
import { LOADER_ALIAS, REPORT_KEY, type FollowedName, type LoaderReport } from '../load/loader-protocol.js'

/** Where one of a barrel's names is declared. */
export interface Source {
  key: string
  name: string
}

/** Modules are keyed by identifier. */
export interface Graph {
  /** All that the other fields mention. */
  modules: Map<string, Module>
  /** The modules that went through our loader. */
  reports: Map<string, LoaderReport>
  exposed: Map<string, ExposedModule>
  shared: Map<string, string[]>
  /** By exposed module, then by barrel, then by name. */
  sources: Map<string, Map<string, Map<string, Source>>>
  /** The copies of the link file. */
  links: string[]
  importers: Importers
  cycles: ReturnType<typeof findEarlyReads>
  errors: string[]
}

export function readGraph(compilation: Compilation, all: Iterable<Module>, readings: Readings): Graph {
  const { moduleGraph } = compilation
  const modules = new Map<string, Module>()
  const keyOf = (module: Module): string => {
    const key = module.identifier()
    modules.set(key, module)
    return key
  }

  const outgoings = new Map<string, Outgoing>()
  const outgoingOf = (key: string): Outgoing =>
    remember(outgoings, key, () => outgoing(moduleGraph, modules.get(key)!))

  const confirmed = new Map<string, boolean>()
  /** The loader followed a name through the files as they are on disk, which the bundler may not have used. */
  const isBundlersWay = (way: FollowedName, barrel: Module, source: Module): boolean =>
    resourceOf(barrel)?.file === way.barrel &&
    remember(confirmed, `${way.lastBarrel} ${source.identifier()}`, () =>
      [...moduleGraph.getIncomingConnections(source)].some(
        ({ originModule }) => originModule && resourceOf(originModule)?.file === way.lastBarrel,
      ),
    )

  const graph = {
    modules,
    reports: new Map(),
    exposed: new Map(),
    shared: new Map(),
    sources: new Map(),
    links: [],
    errors: [],
  } as Omit<Graph, 'importers' | 'cycles'>
  for (const module of all) {
    if (!module.identifier().includes(LOADER_ALIAS)) continue
    const key = keyOf(module)
    const file = resourceOf(module)?.file
    if (file && LINK_FILE.test(file)) graph.links.push(key)
    const report = module.buildInfo?.[REPORT_KEY] as LoaderReport | undefined
    if (!file || !report) continue
    graph.reports.set(key, report)
    if (report.shared && !graph.shared.has(key)) graph.shared.set(key, [])
    if (!report.exposed) continue

    const { targets, contexts } = outgoingOf(key)
    if (report.self && targets.get(` ${report.self}`)?.identifier() !== key) {
      graph.errors.push(
        `${file} cannot be exposed: the bundler builds a second module when it imports itself, as with a rule whose ` +
          '`type` or `layer` depends on the importer. Make that rule apply whoever imports it, or leave the file out of `expose`.',
      )
    }
    const { hash, outline, effects, followed, shared } = report.exposed
    const imports = outline.dependencies.flatMap((dependency): ResolvedImport[] => {
      // There is none where the bundler dropped a branch, or left the import to the browser.
      const target = targets.get(
        `${dependency.kind === 'require' || dependency.kind === 'url' ? dependency.kind : ''} ${dependency.request}`,
      )
      return target ? [{ ...dependency, target: keyOf(target) }] : []
    })
    for (const { request, kind, target } of contexts.flatMap((context) =>
      reachedBy(moduleGraph, context, file),
    )) {
      imports.push({ request, kind, target: keyOf(target) })
    }
    graph.exposed.set(key, {
      file,
      hash,
      outline,
      effects,
      imports,
      nodeInterop: module.type === 'javascript/esm',
    })

    for (const way of followed) {
      const [barrel, source] = [way.request, way.source].map((request) => targets.get(` ${request}`))
      if (!barrel || !source) continue
      if (isBundlersWay(way, barrel, source)) {
        const barrels = remember(graph.sources, key, () => new Map<string, Map<string, Source>>())
        remember(barrels, keyOf(barrel), () => new Map()).set(way.name, {
          key: keyOf(source),
          name: way.nameThere,
        })
      } else if (resourceOf(barrel)) {
        graph.errors.push(
          `${file} imports "${way.name}" from "${way.request}", which a plugin or loader redirects, so overrides could not import it. ` +
            `Add "${way.request}" to the \`shared\` option.`,
        )
      }
    }

    for (const request of shared) {
      const target = targets.get(` ${request}`)
      if (target)
        graph.shared.set(keyOf(target), [...new Set([...(graph.shared.get(keyOf(target)) ?? []), request])])
      else
        graph.errors.push(
          `"${request}" is in the \`shared\` option, but cannot be imported. Install it, or correct the option.`,
        )
    }
  }

  exposeAssets(graph.exposed, modules)
  const importers = traceImporters(
    graph.exposed,
    {
      *importers(key) {
        for (const { originModule, dependency } of moduleGraph.getIncomingConnections(modules.get(key)!)) {
          const request = (dependency as { request?: string } | null)?.request
          if (originModule && request) {
            yield { key: keyOf(originModule), request }
          }
        }
      },
      file: (key) => resourceOf(modules.get(key)!)?.file,
      code: (key) => modules.get(key)!.originalSource()?.source().toString(),
    },
    readings,
  )
  const pinned = [...graph.sources.values()].flatMap((barrels) =>
    [...barrels.values()].flatMap((names) => [...names.values()].map(({ key }) => key)),
  )
  const known = {
    modules,
    exposed: graph.exposed,
    pinned: [...pinned, ...graph.reports.keys()],
    keyOf,
    outgoingOf,
  }
  const cycles = findEarlyReads(createRunGraph(compilation, known), readings)
  return { ...graph, errors: [...new Set(graph.errors)], importers, cycles }
}

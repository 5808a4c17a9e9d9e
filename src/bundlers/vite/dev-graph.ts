/** Reads the whole app through Vite's dev server, which otherwise finds modules only as the browser asks for them. */
import { isAbsolute, relative } from 'node:path'
import type { DevEnvironment } from 'vite'
import { OverridesError } from '../../common/errors.js'
import { createLocator } from '../../ids/locate.js'
import { readSource } from '../../common/source-text.js'
import { parse } from '../../analysis/syntax.js'
import type { GraphModule, GraphSource } from '../rollup/graph/graph.js'
import { GENERATED, resourceOf } from '../rollup/module-ids.js'
import { nonScriptKind } from '../rollup/module-kinds.js'
import type { Notes } from '../rollup/transform/notes.js'
import { externalModule } from '../rollup/graph/rollup-graph.js'
import type { Setup } from '../rollup/setup.js'

/** A module as it left our `transform`, before Vite rewrote its imports. */
export interface Served {
  code: string
  notes: Notes
  requests?: { imports: string[]; dynamicImports: string[] }
}

export interface DevGraph extends GraphSource {
  /** A module could not be transformed, so its imports are missing. The browser shows that error. */
  isBroken: boolean
}

function requestsOf(code: string): NonNullable<Served['requests']> {
  const { staticImports, staticExports, dynamicImports } = parse(code).module
  const statics = [...staticImports, ...staticExports.flatMap(({ entries }) => entries)]
    .flatMap(({ moduleRequest }) => moduleRequest ?? [])
    .sort((a, b) => a.start - b.start)
  const literals = dynamicImports.flatMap(
    ({ moduleRequest: { start, end } }) =>
      /^(["'`])((?:(?!\$\{)[^"'`\\])*)\1$/.exec(code.slice(start, end))?.[2] ?? [],
  )
  const own = (requests: string[]): string[] =>
    [...new Set(requests)].filter((request) => !GENERATED.test(request))
  return { imports: own(statics.map(({ value }) => value)), dynamicImports: own(literals) }
}

export function devGraph(
  environment: DevEnvironment,
  entries: ReadonlySet<string>,
  served: ReadonlyMap<string, Served>,
  { options, selection }: Setup,
): DevGraph {
  const modules = new Map<string, GraphModule>()
  const seen = new Set<string>()

  async function resolve(request: string, importer: string): Promise<string | undefined> {
    if (/^(?:\w+:)?\/\//.test(request)) {
      modules.set(request, externalModule(request))
      return request
    }
    const target = await environment.pluginContainer.resolveId(request, importer)
    if (target?.external) modules.set(target.id, externalModule(target.id))
    return target?.id
  }

  function urlOf(id: string): string {
    const path = relative(environment.config.root, id).replaceAll('\\', '/')
    const fresh = !isAbsolute(id) ? id : path.startsWith('..') ? `/@fs/${id.replace(/^\//, '')}` : `/${path}`
    return environment.moduleGraph.getModuleById(id)?.url ?? fresh
  }

  /** A package that Vite has bundled beforehand. It keeps the ID of the file that it was made from. */
  function prebundled(id: string): Partial<GraphModule> | undefined {
    const file = resourceOf(id)?.file
    const source = environment.depsOptimizer?.metadata.depInfoList.find((info) => info.file === file)?.src
    if (!source) return undefined
    if (selection.expose.matches(source)) {
      const { file: name, owner } = createLocator(options.context).locate(source)
      throw new OverridesError(
        `${name} cannot be exposed: Vite's dev server bundles it beforehand. ` +
          `Add "${owner?.name ?? name}" to \`optimizeDeps.exclude\`, or leave the file out of \`expose\`.`,
      )
    }
    const code = readSource(source) ?? ''
    return {
      source,
      format: parse(code, source).module.hasModuleSyntax ? 'esm' : 'commonjs',
      code: () => (/\b__esModule\b/.test(code) ? '__esModule' : ''),
    }
  }

  async function visit(id: string): Promise<void> {
    if (seen.has(id) || modules.has(id)) return
    seen.add(id)
    const resource = resourceOf(id)
    const kind = resource && nonScriptKind(resource)
    const bundled = prebundled(id)
    const module: GraphModule = { ...externalModule(id), format: 'esm', isEntry: entries.has(id), ...bundled }
    modules.set(id, module)
    if (bundled || kind === 'asset' || kind === 'style') return

    try {
      await environment.transformRequest(urlOf(id))
    } catch {
      graph.isBroken = true
    }
    const last = served.get(id)
    if (!last) return
    const { imports, dynamicImports } = (last.requests ??= requestsOf(last.code))
    const resolveAll = async (requests: string[]): Promise<string[]> =>
      (await Promise.all(requests.map((request) => resolve(request, id)))).filter(
        (target) => target !== undefined,
      )
    module.notes = last.notes
    module.code = () => last.code
    module.imports = await resolveAll(imports)
    module.dynamicImports = await resolveAll(dynamicImports)
    await Promise.all([...module.imports, ...module.dynamicImports].map(visit))
  }

  const graph: DevGraph = {
    modules,
    isBroken: false,
    resolve,
    async explore() {
      await Promise.all([...entries].map(visit))
      // The browser can ask for a module that no known entry leads to.
      const asked = [...served].filter(
        ([id, { notes }]) => notes.exposed && environment.moduleGraph.getModuleById(id)?.transformResult,
      )
      await Promise.all(asked.map(([id]) => visit(id)))
    },
    async add(request, importer) {
      const id = await resolve(request, importer)
      if (id) await visit(id)
      return id
    },
  }
  return graph
}

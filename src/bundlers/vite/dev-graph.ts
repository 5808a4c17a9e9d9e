/** Reads the whole app through Vite's dev server, which otherwise finds modules only as the browser asks for them. */
import { isAbsolute, relative } from 'node:path'
import { OverridesError } from '../../common/errors.js'
import type { Dependency } from '../../analysis/dependencies.js'
import { readOutline } from '../../analysis/outline.js'
import { readSource } from '../../common/source-text.js'
import { parse } from '../../analysis/parse.js'
import { externalModule, type GraphModule, type GraphSource } from '../rollup/graph/graph-source.js'
import { GENERATED, resourceOf } from '../rollup/module-ids.js'
import { nonScriptKind } from '../rollup/module-kinds.js'
import type { RewriteSummary } from '../rollup/rewrite-summary.js'
import type { Setup } from '../rollup/setup.js'
import type { Client } from './client.js'

/** A module as it left our `transform`, before Vite rewrote its imports. */
export interface Served {
  code: string
  summary: RewriteSummary
  dependencies?: Dependency[]
}

export interface DevGraph extends GraphSource {
  /** A module could not be transformed, so its imports are missing. The browser shows that error. */
  isBroken: boolean
}

export function devGraph(
  environment: Client,
  entries: ReadonlySet<string>,
  served: ReadonlyMap<string, Served>,
  { locator, selection }: Setup,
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
      const { file: name, owner } = locator.locate(source)
      throw new OverridesError(
        `${name} cannot be exposed: Vite's dev server bundles it beforehand. ` +
          `Add "${owner?.name ?? name}" to \`optimizeDeps.exclude\`, or leave the file out of \`expose\`.`,
      )
    }
    const code = readSource(source) ?? ''
    return {
      source,
      format: parse(code, source).module.hasModuleSyntax ? 'esm' : 'commonjs',
      // Its imports are not in the graph, so only the mark of compiled CommonJS is kept.
      code: () => (code.includes('__esModule') ? '__esModule' : ''),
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
    const dependencies = (last.dependencies ??= readOutline(last.code).dependencies)
    const targetsOf = async (wanted: Dependency['kind']): Promise<string[]> => {
      const own = dependencies.filter(({ kind, request }) => kind === wanted && !GENERATED.test(request))
      const targets = await Promise.all(own.map(({ request }) => resolve(request, id)))
      return targets.filter((target) => target !== undefined)
    }
    Object.assign(module, last.summary)
    module.code = () => last.code
    module.imports = await targetsOf('static')
    module.dynamicImports = await targetsOf('dynamic')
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
        ([id, { summary }]) => summary.exposed && environment.moduleGraph.getModuleById(id)?.transformResult,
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

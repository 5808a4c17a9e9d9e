/** Tells the core about a build. Only exposed and importable modules have IDs here, as no other can be named. */
import { join } from 'node:path'
import type { Build, ExposedModule, ModuleTraits, ResolvedImport } from '../../../manifest/build.js'
import { OverridesError } from '../../../common/errors.js'
import { findNamespaces, withNamespaces, type NamespaceHost } from '../../../analysis/namespace-members.js'
import { createPackageFinder } from '../../../ids/packages.js'
import type { ModuleType } from '../../../manifest/format.js'
import { isCommonjs, type GraphModule, type GraphSource } from './graph-source.js'
import type { ModuleGraph } from './module-graph.js'
import { realId, resourceOf } from '../module-ids.js'
import { isNodeEsm, nonScriptKind } from '../module-kinds.js'
import { markAssets } from '../record/kept-assets.js'
import type { Setup } from '../setup.js'
import { readImporters } from './trace-importers.js'

/** Helpers that other plugins add, and that no source names. */
// oxlint-disable-next-line no-control-regex
const HELPER = /^(?:\x00|\/@|vite\/)/

const resourceBehind = ({ id, source }: GraphModule): ReturnType<typeof resourceOf> =>
  resourceOf(source ?? id)

export function typeOf(module: GraphModule): ModuleType {
  const resource = resourceBehind(module)
  if (module.format === 'external') return 'commonjs'
  return (resource && nonScriptKind(resource)) ?? (isCommonjs(module) ? 'commonjs' : 'esm')
}

/** CommonJS that was compiled from an ES module. */
export const isCompiled = (module: GraphModule): boolean =>
  isCommonjs(module) && module.code().includes('__esModule')

/** Adds what `shared` names to the graph, and gives all that is shared, each with its specifiers. */
export async function findShared(
  source: GraphSource,
  { options, selection }: Setup,
  describe: (id: string) => string,
): Promise<Map<string, string[]>> {
  const shared = new Map<string, string[]>()
  const exposed = [...source.modules.values()].filter((module) => module.exposed)
  if (exposed.length === 0) return shared

  for (const module of source.modules.values()) {
    const resource = resourceBehind(module)
    const isScript = resource && (nonScriptKind(resource) ?? 'json') === 'json'
    if (isScript && realId(module.id) === module.id && selection.shared.matches(resource.file))
      shared.set(module.id, [])
  }
  // A script compiled for production must also run on a development build.
  const jsxRuntimes = exposed.flatMap((module) =>
    module.exposed!.outline.dependencies.flatMap(({ request }) =>
      request.endsWith('/jsx-dev-runtime') ? request.replace('-dev-runtime', '-runtime') : [],
    ),
  )
  for (const request of new Set([...selection.sharedImports, ...jsxRuntimes])) {
    const id = await source.add(request, join(options.context, 'package.json'))
    if (!id) {
      throw new OverridesError(
        `"${request}" is in the \`shared\` option, but cannot be imported. Install it, or correct the option.`,
      )
    }
    const key = source.modules.has(realId(id)) ? realId(id) : id
    shared.set(key, [...(shared.get(key) ?? []), request])
  }
  // Modules are found in the order that they load, which is not the same from one build to the next.
  return new Map([...shared].sort(([a], [b]) => (describe(a) < describe(b) ? -1 : 1)))
}

/** @param whole The modules that overrides get all of. */
async function noteNamespaces(
  exposed: ReadonlyMap<string, ExposedModule>,
  { exports, isBarrel }: ModuleGraph,
  whole: ReadonlySet<string>,
  trim: boolean | undefined,
): Promise<void> {
  const host: NamespaceHost = {
    bindingOf: exports.bindingOf,
    countExports: async (id) => (await exports.namesOf(id)).names.length,
    isWhole: (id) => whole.has(id),
  }
  for (const module of exposed.values()) {
    module.imports = await Promise.all(
      module.imports.map(async (each) =>
        each.memberChains && !whole.has(each.target) && isBarrel(each.target)
          ? withNamespaces(each, await findNamespaces(host, each.target, each), trim)
          : each,
      ),
    )
  }
}

export async function describeBuild(
  graph: ModuleGraph,
  shared: Map<string, string[]>,
  { bundler, define, aliases, options }: Setup,
): Promise<Build> {
  const { modules, targetOf } = graph
  const packages = createPackageFinder()

  const describeExposed = async ({ id, exposed: summary }: GraphModule): Promise<[string, ExposedModule]> => {
    const { hash, outline, effects } = summary!
    const { file } = resourceOf(id)!
    const imports = await Promise.all(
      outline.dependencies.map(async (dependency): Promise<ResolvedImport[]> => {
        // There is none where the bundler dropped a branch, or left the import to the browser.
        const target = HELPER.test(dependency.request)
          ? undefined
          : await targetOf(dependency.request, id, dependency.kind)
        return target && modules.has(target) ? [{ ...dependency, target }] : []
      }),
    )
    // Where it makes no difference, it is as webpack has it, so that both describe the same release.
    const matters = imports
      .flat()
      .some(({ target, names }) => (names?.includes('default') ?? true) && isCompiled(modules.get(target)!))
    const nodeInterop = !(matters && bundler === 'rollup') && isNodeEsm(file, { compiled: matters, packages })
    return [id, { file, hash, outline, effects, imports: imports.flat(), nodeInterop }]
  }
  const [described, importers] = await Promise.all([
    Promise.all(graph.exposed.map(describeExposed)),
    readImporters(graph),
  ])
  const exposed = new Map(described)
  markAssets(exposed, graph.importers)
  const imports = described.flatMap(([, module]) => module.imports)

  const whole = new Set([
    ...exposed.keys(),
    ...shared.keys(),
    ...imports.flatMap(({ target, names }) => (names ? [] : target)),
  ])
  await noteNamespaces(exposed, graph, whole, options.trim)
  const keys = [...new Set([...whole, ...imports.map(({ target }) => target)])]

  async function providedBy(module: GraphModule): Promise<string[] | undefined> {
    const type = typeOf(module)
    if (type === 'commonjs') return isCompiled(module) ? ['__esModule'] : undefined
    if (type !== 'esm') return undefined
    const listed = module.exposed ? undefined : module.exports
    if (listed && !listed.includes('*')) return listed
    // Reading all of a package's barrel would be slow, and would tell nothing about the names that are used.
    if (!whole.has(module.id) && (listed || graph.exports.recordOf(module.id)?.starExports.length !== 0))
      return undefined
    const { names, unlisted } = await graph.exports.namesOf(module.id)
    return unlisted.length > 0 ? undefined : names
  }
  const traits = new Map(
    await Promise.all(
      keys.map(async (key): Promise<[string, ModuleTraits]> => {
        const module = modules.get(key)!
        return [key, { type: typeOf(module), async: graph.isAsync(key), provided: await providedBy(module) }]
      }),
    ),
  )

  return {
    modules: new Map(
      keys.map((key) => {
        const module = modules.get(key)!
        const resource = module.format === 'external' ? undefined : resourceBehind(module)
        return [key, { ...(resource ?? { label: key.replace('\0', '') }), variant: () => ({ detail: key }) }]
      }),
    ),
    exposed,
    shared,
    entries: new Set([...modules.values()].flatMap(({ id, isEntry }) => (isEntry ? realId(id) : []))),
    importers,
    traits: (key) => traits.get(key)!,
    define: exposed.size > 0 ? define : {},
    aliases: exposed.size > 0 ? aliases : {},
  }
}

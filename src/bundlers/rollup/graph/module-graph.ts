/** Questions about the whole graph that several steps of the plan ask. */
import { awaitsAtTopLevel, reexports } from '../../../analysis/parse.js'
import { rankNodes } from '../../../analysis/ranks.js'
import type { Readings } from '../../../analysis/readings.js'
import { remember } from '../../../common/remember.js'
import { resourceOf } from '../module-ids.js'
import { hasForwards } from '../rewrite-summary.js'
import { readExports, type GraphExports } from './exports.js'
import {
  createTargetFinder,
  isCommonjs,
  type GraphModule,
  type GraphSource,
  type Resolver,
} from './graph-source.js'
import { closure } from '../../../common/closure.js'
import { importersOf, runOrder } from './traverse.js'

export interface ModuleGraph {
  modules: ReadonlyMap<string, GraphModule>
  exposed: GraphModule[]
  entries: GraphModule[]
  /** A module's name in a message. */
  describe(id: string): string
  targetOf: Resolver
  exports: GraphExports
  readings: Readings
  /** Static ones. */
  importers(id: string): string[]
  /** It, or something that it imports, has top-level await. Known for all that exposed modules and `roots` lead to. */
  isAsync(id: string): boolean
  /** It has top-level await of its own. */
  awaits(module: GraphModule): boolean
  /** The modules in a cycle with it, itself included. None if it is in no cycle. */
  cycleOf(id: string): ReadonlySet<string>
  /** It is in a cycle or imported from one, so a function of that cycle can call it before it has begun. */
  isBelowCycle(id: string): boolean
  /** It passes on names from other modules. */
  isBarrel(id: string): boolean
  /** The modules that can reach its exports before the bundle has started on it: through a barrel in their cycle. */
  earlyReaders(id: string): string[]
  /** Some entry or `import()` runs it before a module that it imports, as happens in a cycle. */
  mayRunBefore(id: string, imported: string): boolean
}

export function readModuleGraph(
  source: GraphSource,
  roots: Iterable<string>,
  describe: (id: string) => string,
  readings: Readings,
): ModuleGraph {
  const { modules } = source
  const all = [...modules.values()]
  // The order shows in the output, so it must not depend on where a package is installed.
  const sorted = (list: GraphModule[]): GraphModule[] =>
    list
      .map((module) => ({ module, key: `${describe(module.id)}\0${module.id}` }))
      .sort((a, b) => (a.key < b.key ? -1 : 1))
      .map(({ module }) => module)
  const exposed = sorted(all.filter((module) => module.exposed))
  const targetOf = createTargetFinder(source)
  const importers = importersOf(modules)
  const importsOf = (id: string): string[] => modules.get(id)!.imports

  function awaits({ id, exposed: summary, format }: GraphModule): boolean {
    if (summary) return !!summary.awaits
    const code = format === 'esm' ? modules.get(id)!.code() : ''
    return (
      code.includes('await') &&
      readings.of(`awaits ${id}`, code, () => awaitsAtTopLevel(code, resourceOf(id)?.file))
    )
  }

  const below = closure(
    [...exposed.flatMap(({ id, dynamicImports }) => [id, ...dynamicImports]), ...roots],
    importsOf,
  )
  const awaiting = [...below].filter((id) => awaits(modules.get(id)!))
  const async = closure(awaiting, (id) => importers(id).filter((other) => !isCommonjs(modules.get(other)!)))

  const ranks = rankNodes(new Map([...modules.keys()].map((id) => [id, importsOf(id)])))
  // An import is of a lower rank unless it is part of a cycle.
  const level = (id: string): string[] => importsOf(id).filter((other) => ranks.get(other) === ranks.get(id))
  const cycles = new Map<string, Set<string>>()
  const barrels = new Map<string, boolean>()
  let orders: Map<string, number>[] | undefined

  const graph: ModuleGraph = {
    modules,
    exposed,
    entries: sorted(all.filter(({ isEntry }) => isEntry)),
    describe,
    targetOf,
    importers,
    exports: readExports(modules, targetOf, readings),
    readings,
    awaits,
    isAsync: (id) => async.has(id),
    cycleOf(id) {
      if (!cycles.has(id)) {
        const members = closure(level(id), level)
        for (const member of [id, ...members]) cycles.set(member, members)
      }
      return cycles.get(id)!
    },
    isBelowCycle: (id) => inCycles.has(id),
    isBarrel: (id) =>
      remember(barrels, id, () => {
        const module = modules.get(id)!
        if (module.exposed) return hasForwards(module.exposed.outline.record)
        if (module.format !== 'esm' || module.imports.length === 0) return false
        return readings.of(`barrel ${id}`, module.code(), (code) => reexports(code, resourceOf(id)?.file))
      }),
    mayRunBefore(id, imported) {
      orders ??= [
        ...new Set(
          [...modules.values()].flatMap((module) => [
            ...(module.isEntry ? [module.id] : []),
            ...module.dynamicImports,
          ]),
        ),
      ].map((root) => new Map(runOrder(modules, root).map((other, position) => [other, position])))
      return orders.some((order) => order.get(id)! < order.get(imported)!)
    },
    earlyReaders(id) {
      const above = (other: string): string[] =>
        importers(other).filter((importer) => inCycles.has(importer) && graph.isBarrel(importer))
      const found = [...closure(above(id), above)].flatMap((barrel) => [...graph.cycleOf(barrel)])
      return [...new Set(found)].filter((other) => other !== id)
    },
  }
  /** In a cycle, or imported from one. */
  const inCycles = closure(
    [...modules.keys()].filter((id) => level(id).some((other) => other !== id)),
    importsOf,
  )
  return graph
}

/** Questions about the whole graph that several steps of the plan ask. */
import { rankNodes } from '../../../analysis/ranks.js'
import { remember } from '../../../common/remember.js'
import { parse, walk } from '../../../analysis/syntax.js'
import { isTopLevelAwait } from '../transform/assignments.js'
import {
  closure,
  createTargetFinder,
  importersOf,
  runOrder,
  type GraphModule,
  type GraphSource,
  type Resolver,
} from './graph.js'
import { resourceOf } from '../module-ids.js'
import { createExportResolver, type ExportResolver } from './resolve-exports.js'

export interface Analysis {
  modules: ReadonlyMap<string, GraphModule>
  exposed: GraphModule[]
  entries: GraphModule[]
  /** A module's name in a message. */
  describe(id: string): string
  targetOf: Resolver
  exports: ExportResolver
  /** Static ones. */
  importers(id: string): string[]
  /** It, or something that it imports, has top-level await. Known for all that exposed modules and `roots` lead to. */
  isAsync(id: string): boolean
  /** It has top-level await of its own. */
  awaits(module: GraphModule): boolean
  /** The modules in a cycle with it, itself included. None if it is in no cycle. */
  cycleOf(id: string): ReadonlySet<string>
  isBarrel(id: string): boolean
  /** The modules that can reach its exports before the bundle has started on it: through a barrel in their cycle. */
  earlyReaders(id: string): string[]
  /** Some entry or `import()` runs it before a module that it imports, as happens in a cycle. */
  mayRunBefore(id: string, imported: string): boolean
}

export const isCommonjs = ({ format }: GraphModule): boolean => format === 'commonjs' || format === 'wrapped'

/** Whether a module passes on other modules' exports, by the look of its text. */
const looksLikeBarrel = (code: string): boolean =>
  /\bexport\s*(?:\*|\{[^}]*\}\s*from\b)/.test(code) ||
  (/\bimport\b[^]*\bexport\s*\{/.test(code) && !/\b(?:function|class)\b|=>/.test(code))

/** An `await` that a script would take for a variable's name. */
const AMBIGUOUS_AWAIT = /\bawait[ \t]*[([`+\-/\r\n]/

function awaitsAtTopLevel(module: GraphModule): boolean {
  if (module.notes.exposed) return module.notes.exposed.awaits
  const code = module.format === 'esm' ? module.code() : ''
  if (!code.includes('await')) return false
  const file = resourceOf(module.id)?.file
  // A library's syntax tree is slow to bring into JavaScript, and parsing it as a script tells as much.
  if (!AMBIGUOUS_AWAIT.test(code)) {
    const { errors } = parse(code, 'script.js', { sourceType: 'script' })
    if (errors.every(({ message }) => /\b(?:im|ex)port\b/i.test(message))) return false
  }
  let found = false
  walk(parse(code, file).program, (node, ancestors) => {
    found ||= isTopLevelAwait(node, ancestors)
    return !found && !node.type.includes('Function')
  })
  return found
}

export function analyse(
  source: GraphSource,
  roots: Iterable<string>,
  describe: (id: string) => string,
): Analysis {
  const { modules } = source
  const all = [...modules.values()]
  // The order shows in the output, so it must not depend on where a package is installed.
  const sorted = (list: GraphModule[]): GraphModule[] =>
    list
      .map((module) => ({ module, key: `${describe(module.id)}\0${module.id}` }))
      .sort((a, b) => (a.key < b.key ? -1 : 1))
      .map(({ module }) => module)
  const exposed = sorted(all.filter(({ notes }) => notes.exposed))
  const targetOf = createTargetFinder(source)
  const importers = importersOf(modules)
  const importsOf = (id: string): string[] => modules.get(id)!.imports

  const below = closure(
    [...exposed.flatMap(({ id, dynamicImports }) => [id, ...dynamicImports]), ...roots],
    importsOf,
  )
  const awaiting = [...below].filter((id) => awaitsAtTopLevel(modules.get(id)!))
  const async = closure(awaiting, (id) => importers(id).filter((other) => !isCommonjs(modules.get(other)!)))

  const ranks = rankNodes(new Map([...modules.keys()].map((id) => [id, importsOf(id)])))
  // An import is of a lower rank unless it is part of a cycle.
  const level = (id: string): string[] => importsOf(id).filter((other) => ranks.get(other) === ranks.get(id))
  const cycles = new Map<string, Set<string>>()
  const barrels = new Map<string, boolean>()
  let orders: Map<string, number>[] | undefined

  const analysis: Analysis = {
    modules,
    exposed,
    entries: sorted(all.filter(({ isEntry }) => isEntry)),
    describe,
    targetOf,
    importers,
    exports: createExportResolver(modules, targetOf),
    awaits: awaitsAtTopLevel,
    isAsync: (id) => async.has(id),
    cycleOf(id) {
      if (!cycles.has(id)) {
        const members = closure(level(id), level)
        for (const member of [id, ...members]) cycles.set(member, members)
      }
      return cycles.get(id)!
    },
    isBarrel: (id) =>
      remember(barrels, id, () => {
        const module = modules.get(id)!
        return module.format === 'esm' && looksLikeBarrel(module.code())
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
        importers(other).filter((importer) => inCycles.has(importer) && analysis.isBarrel(importer))
      const found = [...closure(above(id), above)].flatMap((barrel) => [...analysis.cycleOf(barrel)])
      return [...new Set(found)].filter((other) => other !== id)
    },
  }
  /** In a cycle, or imported from one. */
  const inCycles = closure(
    [...modules.keys()].filter((id) => level(id).some((other) => other !== id)),
    importsOf,
  )
  return analysis
}

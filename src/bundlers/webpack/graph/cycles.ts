/**
 * In the language, and in concatenated code, a module's imports are bound before anything runs. A module that
 * stands apart binds each only when the `require` for it returns. In a cycle, code can run before that.
 * This plays the start of the app through to find where.
 */
import { createExportResolver, type Binding } from '../../../analysis/export-resolver.js'
import { importsReadAtLoad, type CallGraph, type ImportUse } from '../../../analysis/follow-calls.js'
import { readModuleRecord, type ModuleRecord } from '../../../analysis/module-record.js'
import { parse } from '../../../analysis/parse.js'
import { rankNodes } from '../../../analysis/ranks.js'
import type { Readings } from '../../../analysis/readings.js'
import type { Program } from '../../../analysis/syntax-tree.js'
import { readVariableUses, type VariableUses } from '../../../analysis/variable-uses.js'
import { closure } from '../../../common/closure.js'
import { remember } from '../../../common/remember.js'

export interface RunGraph {
  exposed: ReadonlyMap<string, { outline: { record: ModuleRecord } }>
  entries(): string[]
  /** What it loads in other ways than by a statement, such as `import()`. */
  loadsLater(key: string): string[]
  /** All that it asks for in any way, which is quicker to learn than how. */
  targetsOf(key: string): string[]
  /** Static imports, by request. */
  importsOf(key: string): ReadonlyMap<string, string>
  /** The same, in the order that they run. */
  runsFirst(key: string): string[]
  code(key: string): string
  /** The plugin keeps it from being concatenated. */
  isApart(key: string): boolean
  /** The bundler goes past its re-exports, as its package has no side effects. */
  isSkipped(key: string): boolean
}

/** One re-export. `nameThere` is absent for a whole namespace. */
export interface Hop {
  barrel: string
  name: string
  target: string
  nameThere?: string
}

export interface EarlyRead {
  /** The module that is loading. */
  reader: string
  /** The module that has yet to bind its import of `target`. */
  holder: string
  target: string
  name: string
  isReexport: boolean
  /** Fetching it early runs code sooner than the bundler would have. */
  reorders?: boolean
}

interface Reading {
  record: ModuleRecord
  uses(): VariableUses
}

/** @param known The record, where the loader has read it. */
function read(code: string, known?: ModuleRecord): Reading {
  let program: Program | undefined
  let uses: VariableUses | undefined
  const tree = (): Program => (program ??= parse(code).program)
  const record = known ?? readModuleRecord(tree())
  // A reading outlasts the build, and its tree must not.
  queueMicrotask(() => (program = undefined))
  return { record, uses: () => (uses ??= readVariableUses(tree())) }
}

/** Of the roots and all that they lead to. */
function inCycles(roots: Iterable<string>, next: (key: string) => string[]): Set<string> {
  const edges = new Map<string, string[]>()
  closure(roots, (key) => remember(edges, key, () => next(key)))
  const ranks = rankNodes(edges)
  const isLevel = (key: string, target: string): boolean =>
    target !== key && ranks.get(target) === ranks.get(key)
  return new Set([...edges.keys()].filter((key) => edges.get(key)!.some((target) => isLevel(key, target))))
}

function modulesInCycles({ exposed, targetsOf, importsOf }: RunGraph): Set<string> {
  const hasAny = inCycles(exposed.keys(), targetsOf).size > 0
  return hasAny ? inCycles(exposed.keys(), (key) => [...importsOf(key).values()]) : new Set()
}

function hopsOf(binding: Binding): Hop[] {
  return binding.through.map(({ module, name }, index) => {
    const next = binding.through[index + 1] ?? binding
    return { barrel: module, name, target: next.module, nameThere: next.name }
  })
}

/** `hops` are the re-exports that may be read early, and `reads` are the uses that are seen to be early. */
export function findEarlyReads(graph: RunGraph, cache: Readings): { hops: Hop[]; reads: EarlyRead[] } {
  const hops: Hop[] = []
  const reads: EarlyRead[] = []
  const members = modulesInCycles(graph)
  if (members.size === 0) return { hops, reads }

  const readings = new Map<string, Reading>()
  const readingOf = (key: string): Reading =>
    remember(readings, key, () =>
      cache.of(`cycle ${key}`, graph.code(key), (code) => read(code, graph.exposed.get(key)?.outline.record)),
    )
  const resolver = createExportResolver({
    recordOf: (key) => readingOf(key).record,
    resolve: (request, key) => graph.importsOf(key).get(request),
  })
  /** Without `name`, of every export. */
  const bindingsOf = (key: string, name: string | undefined): Binding[] =>
    (name === undefined ? resolver.exportedNames(key).names : [name])
      .map((each) => resolver.resolveExport(key, each))
      .filter((binding) => typeof binding === 'object')

  let started = new Set<string>()
  const orders = new Map<string, string[]>()
  /** The modules that have started and not yet come to their own code, each with the imports that it has not bound. */
  const unbound = new Map<string, string[]>()
  const isUnbound = (holder: string, target: string): boolean =>
    (graph.exposed.has(holder) || graph.isApart(target)) && !!unbound.get(holder)?.includes(target)

  function runsFirst(key: string): string[] {
    return graph.runsFirst(key).flatMap((target) => {
      if (!members.has(target) || !graph.isSkipped(target)) return target
      const { imports, indirectExports, starExports } = readingOf(key).record
      const bindings = [...imports, ...indirectExports, ...starExports]
        .filter(({ request }) => graph.importsOf(key).get(request) === target)
        .flatMap((entry) => bindingsOf(target, 'imported' in entry ? (entry.imported as string) : undefined))
      return bindings.map((end) => (end.through.find(({ module }) => !graph.isSkipped(module)) ?? end).module)
    })
  }

  /** Whatever a module imports, it may read through a call that cannot be followed. */
  function provideHops(reader: string): void {
    for (const { request, imported } of readingOf(reader).record.imports) {
      const target = graph.importsOf(reader).get(request)
      for (const way of target && members.has(target) ? bindingsOf(target, imported).map(hopsOf) : []) {
        const first = way.findIndex((hop) => isUnbound(hop.barrel, hop.target))
        if (first >= 0) hops.push(...way.slice(first))
      }
    }
  }

  const targetOf = ({ holder, request }: ImportUse): string | undefined =>
    graph.importsOf(holder).get(request)
  const calls: CallGraph = {
    read: (key) =>
      members.has(key) ? { record: readingOf(key).record, uses: readingOf(key).uses() } : undefined,
    bindingOf(use) {
      const target = targetOf(use)
      const isBound = target && members.has(target) && !isUnbound(use.holder, target)
      return isBound && use.name !== undefined ? bindingsOf(target, use.name)[0] : undefined
    },
  }

  function checkReads(reader: string): void {
    for (const use of importsReadAtLoad(reader, calls)) {
      const target = targetOf(use)
      if (target && isUnbound(use.holder, target))
        reads.push({ reader, holder: use.holder, target, name: use.local, isReexport: false })
      const binding = calls.bindingOf(use)
      const hop = binding && hopsOf(binding).find((each) => isUnbound(each.barrel, each.target))
      if (!hop) continue
      const reorders = !started.has(binding.module) && needsEarlyRun(binding)
      reads.push({
        reader,
        holder: hop.barrel,
        target: hop.target,
        name: hop.name,
        isReexport: true,
        reorders,
      })
    }
  }

  /**
   * Concatenated code has a declared function without running its module. Any other value can be read this early
   * only where the bundler goes past the barrel, and so runs that module first too.
   */
  function needsEarlyRun({ module, variable }: Binding): boolean {
    const { hoisted, hasEffects } = readingOf(module).uses()
    const importsMore = [...graph.importsOf(module).values()].some((target) => !started.has(target))
    return hoisted.has(variable) && (hasEffects || importsMore)
  }

  const checked = new Set<string>()
  /** Returns the modules that ran. It has its own stack, as import chains can be deeper than the call stack. */
  function play(root: string): string[] {
    const ran: string[] = []
    const stack = started.has(root) ? [] : [root]
    for (let key; (key = stack.at(-1));) {
      started.add(key)
      const waiting = remember(unbound, key, () => [...remember(orders, key, () => runsFirst(key))])
      while (waiting.length > 0 && started.has(waiting[0]!)) waiting.shift()
      if (waiting.length > 0) {
        stack.push(waiting[0]!)
        continue
      }
      ran.push(key)
      unbound.delete(stack.pop()!)
      const wayIn = members.has(key) && stack.find((above) => members.has(above))
      if (!wayIn || checked.has(`${wayIn}\0${key}`)) continue
      checked.add(`${wayIn}\0${key}`)
      provideHops(key)
      checkReads(key)
    }
    return ran
  }

  // Any of the modules that are loaded later may come first, so each starts from what had run before it was asked for.
  const roots = new Map<string, ReadonlySet<string>>(graph.entries().map((entry) => [entry, new Set()]))
  for (const [root, before] of roots) {
    started = new Set(before)
    for (const later of play(root).flatMap(graph.loadsLater)) remember(roots, later, () => started)
  }
  return { hops, reads }
}

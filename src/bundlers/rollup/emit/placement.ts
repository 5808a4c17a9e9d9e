/**
 * Decides where each importable module is registered with the runtime: as early as the bundle allows, and never
 * where importing it would change the order that modules run in, or move code out of a lazy chunk.
 */
import type { Build } from '../../../manifest/build.js'
import { remember } from '../../../common/remember.js'
import { isCommonjs, type Analysis } from '../graph/analysis.js'
import { readEntryGraph, type EntryGraph } from '../graph/entry-graphs.js'
import { closure, runOrder } from '../graph/graph.js'
import { anyOutput, splitsByHand, type Setup } from '../setup.js'

/** Some or all of a module's exports, to be registered. */
export interface Want {
  target: string
  names?: string[]
  /** It is imported by `require`. */
  required?: boolean
}

export interface PlannedRoute {
  /** What to `import()`. Absent for what this entry cannot load. */
  root?: string
  /** The root is importable itself, and is registered from what `import()` gives. */
  registers?: boolean
  wants: Want[]
}

export interface EntryPlacement extends EntryGraph {
  /** To register before and after all the entry's imports. */
  atStart: Want[]
  atEnd: Want[]
  routes: PlannedRoute[]
  /** The exposed module that declares the routes, where the entry is only a boot script. */
  routesAt?: string
  /** The exposed modules that the entry's end imports, so that none is left out as free of side effects. */
  pinned: string[]
}

export interface Placement {
  entries: EntryPlacement[]
  /** By exposed module: what is registered just before it runs, for it and for those after it. */
  groups: Map<string, Want[]>
  /** By exposed module: the groups that cover some of its imports, and the imports that none covers. */
  own: Map<string, { groups: string[]; wants: Want[] }>
}

const covers = (wide: Want, narrow: Want): boolean =>
  !wide.names || !!narrow.names?.every((name) => wide.names!.includes(name))

export function mergeWants(wants: Iterable<Want>): Want[] {
  const merged = new Map<string, Want>()
  for (const want of wants) {
    const { names, required } = merged.get(want.target) ?? want
    merged.set(want.target, {
      target: want.target,
      names: names && want.names && [...new Set([...names, ...want.names])].sort(),
      required: required && want.required,
    })
  }
  return [...merged.values()]
}

// oxlint-disable-next-line no-control-regex
const COMMONJS_HELPER = /^\x00(?:commonjsHelpers\.js|.*\?commonjs-(?:module|exports))$/s

/** @param inApp The modules that the app leads to. The others are there for `shared` alone. */
export function place(analysis: Analysis, build: Build, inApp: ReadonlySet<string>, setup: Setup): Placement {
  const { bundler } = setup
  // Between chunks that are split by hand, an import that the app does not have could close a cycle of chunks.
  const mayAddImports = !anyOutput(setup, splitsByHand)
  const { modules, importers, isBarrel } = analysis
  const graphs = analysis.entries
    .map((entry) => readEntryGraph(modules, entry))
    .filter(({ all }) => analysis.exposed.some(({ id }) => all.has(id)))
  const graphsOf = (id: string): EntryGraph[] => graphs.filter(({ all }) => all.has(id))
  /** When these run is up to CommonJS code. */
  const required = closure(
    [...modules.values()].filter(isCommonjs).map(({ id }) => id),
    (id) => modules.get(id)!.imports,
  )

  const wantsOf = (id: string): Want[] =>
    mergeWants(
      build.exposed.get(id)!.imports.flatMap(({ target, names, kind }): Want[] => {
        // An exposed module registers itself as it runs. It is wanted only if that can be made to happen sooner.
        const canStart = isCommonjs(modules.get(target)!) || (kind === 'require' && bundler === 'rolldown')
        if (kind === 'dynamic' || names?.length === 0 || (build.exposed.has(target) && !canStart)) return []
        return [
          {
            target,
            names: isCommonjs(modules.get(target)!) ? undefined : names,
            required: kind === 'require',
          },
        ]
      }),
    )
  const wants = new Map(analysis.exposed.map(({ id }) => [id, wantsOf(id)]))

  /** The app's modules that would run sooner than they do if `target` were registered before them. */
  function mustPrecede(target: string): string[] {
    const { format } = modules.get(target)!
    // Rolldown orders modules by where they are first required too, even in a function that is never called.
    if (inApp.has(target) && format !== 'wrapped') return [target]
    return runOrder(modules, target).filter(
      (id) => inApp.has(id) && modules.get(id)!.format !== 'wrapped' && !COMMONJS_HELPER.test(id),
    )
  }

  /** Behind a barrel, the bundler may leave a module to the lazy chunk that uses it. */
  function isSurelyInitial({ initial, entry, app }: EntryGraph, target: string): boolean {
    const above = closure([target], (id) =>
      importers(id).filter((other) => initial.has(other) && (!isBarrel(other) || other === entry.id)),
    )
    return initial.has(target) && !isBarrel(target) && (above.has(entry.id) || above.has(app!))
  }

  const reached = new Map<string, Set<string>>()
  const below = (id: string): Set<string> => remember(reached, id, () => new Set(runOrder(modules, id)))

  const groups = new Map<string, Want[]>()
  const placed = new Map<EntryGraph, Map<string, { want: Want; group?: string }>>()

  function placeInitial(graph: EntryGraph): EntryPlacement {
    const { entry, initial, all, app } = graph
    const exposed = [...initial.keys()].filter((id) => build.exposed.has(id))
    const hosts = exposed.filter((id) => modules.get(id)!.notes.exposed!.form === 'esm' && !required.has(id))
    const hasEnd = entry.notes.entry === 'esm' && !app
    const result: EntryPlacement = { ...graph, atStart: [], atEnd: [], routes: [], pinned: [] }
    if (hasEnd) result.pinned = exposed.filter((id) => id !== entry.id && !required.has(id))
    if (app) result.routesAt = hosts.find((id) => graphsOf(id).length === 1)

    const lazyWants = [...wants].flatMap(([id, list]) => (all.has(id) && !initial.has(id) ? list : []))
    const early = mergeWants([
      ...exposed.flatMap((id) => [
        ...wants.get(id)!,
        ...(isCommonjs(modules.get(id)!) ? [{ target: id }] : []),
      ]),
      ...[...build.exposed].flatMap(([id, { imports }]) =>
        (all.has(id) ? imports : [])
          .filter(
            ({ kind, target }) => kind === 'dynamic' && initial.has(target) && !build.exposed.has(target),
          )
          .map(({ target, names }) => ({ target, names })),
      ),
      ...mergeWants(lazyWants).filter(({ target }) => isSurelyInitial(graph, target)),
      ...[...build.shared.keys()]
        .filter((target) => !build.exposed.has(target) && (initial.has(target) || !inApp.has(target)))
        .map((target) => ({ target })),
    ])

    const places = new Map<string, { want: Want; group?: string }>()
    for (const want of early) {
      const { target } = want
      const before = mustPrecede(target)
      const fits = (host: string): boolean =>
        (mayAddImports || before.every((id) => below(host).has(id))) &&
        (!analysis.isAsync(target) || analysis.isAsync(host)) &&
        graphsOf(host).every(
          (other) =>
            (other === graph || !inApp.has(target) || (other.initial.has(target) && !isBarrel(target))) &&
            before.every((id) => other.initial.get(id)! < (other.initial.get(host) ?? Infinity)),
        )
      // Importing an ES module that CommonJS code may never require would run it.
      const wouldRun =
        bundler === 'rolldown' &&
        required.has(target) &&
        inApp.has(target) &&
        !want.required &&
        modules.get(target)!.format === 'esm'
      const isFree = !wouldRun && before.every((id) => initial.has(id))
      const group = isFree ? hosts.find(fits) : undefined

      if (group) groups.set(group, mergeWants([...(groups.get(group) ?? []), want]))
      else if (isFree && before.length === 0 && entry.notes.entry && !app) result.atStart.push(want)
      else if (isFree && hasEnd && !before.includes(entry.id)) result.atEnd.push(want)
      else {
        // The modules that import it register it themselves. A route is left to bring anything more.
        const [imported] = mergeWants(
          exposed.flatMap((id) => wants.get(id)!.filter((own) => own.target === target)),
        )
        if (imported) places.set(target, { want: imported })
        continue
      }
      places.set(target, { want, group })
    }
    placed.set(graph, places)
    return result
  }

  function routesOf(graph: EntryGraph): PlannedRoute[] {
    const { initial, lazy, all } = graph
    const isPlaced = (want: Want): boolean => {
      const there = placed.get(graph)!.get(want.target)
      return !!there && covers(there.want, want)
    }
    // Loading a chunk runs it, so the smallest that has a module is the one to load.
    const rootOf = new Map<string, string>()
    for (const [root, order] of [...lazy].sort(([, a], [, b]) => b.length - a.length))
      for (const id of order) rootOf.set(id, root)

    const byRoot = new Map<string | undefined, Want[]>()
    const imported: Want[] = []
    for (const [id, { imports }] of build.exposed) {
      if (!initial.has(id)) {
        const brought = [{ target: id }, ...wants.get(id)!].filter((want) => !isPlaced(want))
        const root = rootOf.get(id)
        const here = root
          ? brought
          : brought.filter(({ target }) => !build.exposed.has(target) || !all.has(target))
        byRoot.set(root, [...(byRoot.get(root) ?? []), ...here])
      }
      for (const { kind, target, names } of all.has(id) ? imports : [])
        if (kind === 'dynamic' && !build.exposed.has(target)) imported.push({ target, names })
    }
    const brought = [...byRoot].flatMap(([root, list]) => (root ? list : []))
    for (const target of build.shared.keys()) {
      const isBrought = brought.some((want) => want.target === target && !want.names)
      if (!build.exposed.has(target) && !isBrought && (all.has(target) || !inApp.has(target)))
        imported.push({ target })
    }

    const direct = mergeWants(imported).filter((want) => !isPlaced(want))
    const isReachable = (want: Want): boolean =>
      [...brought, ...direct].some((other) => other.target === want.target && covers(other, want))
    return [
      ...[...byRoot].map(([root, list]) => ({
        root,
        wants: mergeWants(root ? list : list.filter((want) => !isReachable(want))),
      })),
      ...direct.map((want) => ({ root: want.target, registers: true, wants: [want] })),
    ]
  }

  const entries = graphs.map((graph) => ({ ...placeInitial(graph), routes: routesOf(graph) }))

  const own: Placement['own'] = new Map()
  for (const [id, list] of wants) {
    const reachedFrom = graphsOf(id)
    const groupFor = (want: Want): string | undefined => {
      const group = reachedFrom[0] && placed.get(reachedFrom[0])!.get(want.target)?.group
      const isInTime = (graph: EntryGraph): boolean => {
        const there = placed.get(graph)!.get(want.target)
        return (
          there?.group === group &&
          covers(there!.want, want) &&
          graph.initial.get(group!)! <= (graph.initial.get(id) ?? Infinity)
        )
      }
      return group && (mayAddImports || group === id) && !required.has(id) && reachedFrom.every(isInTime)
        ? group
        : undefined
    }
    own.set(id, {
      groups: [...new Set(list.flatMap((want) => groupFor(want) ?? []))],
      wants: list.filter((want) => !groupFor(want)),
    })
  }
  return { entries, groups, own }
}

/**
 * Decides where each importable module is registered with the runtime: as early as the bundle allows, and never
 * where importing it would change the order that modules run in, or move code out of a lazy chunk.
 */
import type { Build } from '../../../manifest/build.js'
import { remember } from '../../../common/remember.js'
import { isCommonjs } from '../graph/graph-source.js'
import type { ModuleGraph } from '../graph/module-graph.js'
import { readEntryReach, type EntryReach } from '../graph/entry-reach.js'
import { closure } from '../../../common/closure.js'
import { runOrder } from '../graph/traverse.js'
import { generatedId } from '../module-ids.js'
import { anyOutput, splitsByHand, type Setup } from '../setup.js'

/** Some or all of a module's exports, to be registered. */
export interface Registration {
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
  /** The root is a generated module, which takes a barrel's names one by one and registers them. */
  isGenerated?: boolean
  registrations: Registration[]
}

export interface EntryPlacement extends EntryReach {
  /** To register before and after all the entry's imports. */
  atStart: Registration[]
  atEnd: Registration[]
  /** All that its first load registers, wherever that is done. */
  placed: Registration[]
  routes: PlannedRoute[]
  /** Where `routes` lie outside the first load: those that stay in it. */
  firstRoutes?: PlannedRoute[]
  /** The exposed module that declares the routes, where the entry is only a boot script. */
  routesAt?: string
  /** The exposed modules that the entry's end imports, so that none is left out as free of side effects. */
  pinned: string[]
}

export interface Placement {
  entries: EntryPlacement[]
  /** By exposed module: what is registered just before it runs, for it and for those after it. */
  groups: Map<string, Registration[]>
  /** By exposed module: the groups that cover some of its imports, and the imports that none covers. */
  own: Map<string, { groups: string[]; registrations: Registration[] }>
}

const covers = (wide: Registration, narrow: Registration): boolean =>
  !wide.names || !!narrow.names?.every((name) => wide.names!.includes(name))

export function mergeRegistrations(registrations: Iterable<Registration>): Registration[] {
  const merged = new Map<string, Registration>()
  for (const registration of registrations) {
    const { names, required } = merged.get(registration.target) ?? registration
    merged.set(registration.target, {
      target: registration.target,
      names: names && registration.names && [...new Set([...names, ...registration.names])].sort(),
      required: required && registration.required,
    })
  }
  return [...merged.values()]
}

export const isSharedLazily = (target: string, { shared }: Build, { bundler, selection }: Setup): boolean =>
  bundler !== 'browser' && !!shared.get(target)?.some((request) => selection.lazyImports.includes(request))

// oxlint-disable-next-line no-control-regex
const COMMONJS_HELPER = /^\x00(?:commonjsHelpers\.js|.*\?commonjs-(?:module|exports))$/s

/**
 * @param inApp The modules that the app leads to. The others are there for `shared` alone.
 * @param library React or Vue, which a component's stand-in needs whether or not its module imports it.
 */
export function place(
  graph: ModuleGraph,
  build: Build,
  inApp: ReadonlySet<string>,
  setup: Setup,
  library?: Registration,
): Placement {
  const { bundler } = setup
  const { modules, importers, isBarrel } = graph
  const reaches = graph.entries
    .map((entry) => readEntryReach(modules, entry))
    .filter(({ all }) => graph.exposed.some(({ id }) => all.has(id)))
  const reachesOf = (id: string): EntryReach[] => reaches.filter(({ all }) => all.has(id))
  /** When these run is up to CommonJS code. */
  const required = closure(
    [...modules.values()].filter(isCommonjs).map(({ id }) => id),
    (id) => modules.get(id)!.imports,
  )

  /** A route may bring these, so an import that names nothing must still say that the module is there. */
  const withExportsInUse = new Set([
    ...build.shared.keys(),
    ...[...build.exposed.values()].flatMap(({ imports }) =>
      imports.flatMap(({ target, names }) => (names?.length === 0 ? [] : target)),
    ),
  ])

  const registrationsOf = (id: string): Registration[] =>
    mergeRegistrations(
      build.exposed.get(id)!.imports.flatMap(({ target, names, kind }): Registration[] => {
        // An exposed module registers itself as it runs. It is wanted only if that can be made to happen sooner.
        const canStart = isCommonjs(modules.get(target)!) || (kind === 'require' && bundler === 'rolldown')
        const isOnlyRun = !withExportsInUse.has(target) && !isCommonjs(modules.get(target)!)
        if (kind === 'dynamic' || isOnlyRun || (build.exposed.has(target) && !canStart)) return []
        return [
          {
            target,
            names: isCommonjs(modules.get(target)!) ? undefined : names,
            required: kind === 'require',
          },
        ]
      }),
    )
  const registrations = new Map(
    graph.exposed.map(({ id, exposed }) => {
      const needsLibrary =
        library && !build.exposed.has(library.target) && exposed!.outline.components?.length
      const own = registrationsOf(id)
      return [
        id,
        needsLibrary && !own.some(({ target }) => target === library.target) ? [...own, library] : own,
      ]
    }),
  )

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
  function isSurelyInitial({ initial, entry, app }: EntryReach, target: string): boolean {
    if (!initial.has(target) || isBarrel(target)) return false
    // Depth first, as each step costs a parse and most ways lead up to the entry.
    const seen = new Set([target])
    for (let id, stack = [target]; (id = stack.pop());) {
      if (id === entry.id) return true
      if (isBarrel(id)) continue
      if (id === app) return true
      const above = importers(id).filter((other) => initial.has(other) && !seen.has(other))
      for (const other of above) seen.add(other)
      // The latest in the order is the nearest to the entry.
      stack.push(...above.sort((a, b) => initial.get(a)! - initial.get(b)!))
    }
    return false
  }

  // What runs at the start and is imported lazily too can get a chunk of its own, which would take a group's imports along.
  const splitOff = closure(
    reaches.flatMap(({ all, initial }) =>
      [...all].flatMap((id) => modules.get(id)!.dynamicImports.filter((target) => initial.has(target))),
    ),
    (id) => modules.get(id)!.imports,
  )
  // Between chunks that are split by hand, an import that the app does not have could close a cycle of chunks.
  const isSplitByHand = anyOutput(setup, splitsByHand)
  const mayGainImports = (id: string): boolean => !isSplitByHand && !splitOff.has(id)

  const reached = new Map<string, Set<string>>()
  const below = (id: string): Set<string> => remember(reached, id, () => new Set(runOrder(modules, id)))

  const groups = new Map<string, Registration[]>()
  const placed = new Map<EntryReach, Map<string, { registration: Registration; group?: string }>>()

  function placeInitial(reach: EntryReach): EntryPlacement {
    const { entry, initial, all, app } = reach
    const exposed = [...initial.keys()].filter((id) => build.exposed.has(id))
    const hosts = exposed.filter((id) => modules.get(id)!.exposed!.form === 'esm' && !required.has(id))
    const hasEnd = entry.entryForm === 'esm' && !app
    const result: EntryPlacement = { ...reach, atStart: [], atEnd: [], placed: [], routes: [], pinned: [] }
    if (hasEnd) result.pinned = exposed.filter((id) => id !== entry.id && !required.has(id))
    if (app) result.routesAt = hosts.find((id) => reachesOf(id).length === 1)

    const ofLazyModules = [...registrations].flatMap(([id, list]) =>
      all.has(id) && !initial.has(id) ? list : [],
    )
    const early = mergeRegistrations([
      ...exposed.flatMap((id) => [
        ...registrations.get(id)!,
        ...(isCommonjs(modules.get(id)!) ? [{ target: id }] : []),
      ]),
      ...[...build.exposed].flatMap(([id, { imports }]) =>
        (all.has(id) ? imports : [])
          .filter(
            ({ kind, target }) => kind === 'dynamic' && initial.has(target) && !build.exposed.has(target),
          )
          .map(({ target, names }) => ({ target, names })),
      ),
      ...mergeRegistrations(ofLazyModules).filter(({ target }) => isSurelyInitial(reach, target)),
      ...[...build.shared.keys()]
        .filter((target) => !build.exposed.has(target) && (initial.has(target) || !inApp.has(target)))
        .filter(
          (target) => !isSharedLazily(target, build, setup) || (initial.has(target) && !isBarrel(target)),
        )
        .map((target) => ({ target })),
    ])

    const places = new Map<string, { registration: Registration; group?: string }>()
    for (const registration of early) {
      const { target } = registration
      const before = mustPrecede(target)
      const fits = (host: string): boolean =>
        (mayGainImports(host) || before.every((id) => below(host).has(id))) &&
        (!graph.isAsync(target) || graph.isAsync(host)) &&
        reachesOf(host).every(
          (other) =>
            (other === reach || !inApp.has(target) || (other.initial.has(target) && !isBarrel(target))) &&
            before.every((id) => other.initial.get(id)! < (other.initial.get(host) ?? Infinity)),
        )
      // Importing an ES module that CommonJS code may never require would run it.
      const wouldRun =
        bundler === 'rolldown' &&
        required.has(target) &&
        inApp.has(target) &&
        !registration.required &&
        modules.get(target)!.format === 'esm'
      const isFree = !wouldRun && before.every((id) => initial.has(id))
      const group = isFree ? hosts.find(fits) : undefined

      if (group) groups.set(group, mergeRegistrations([...(groups.get(group) ?? []), registration]))
      else if (isFree && before.length === 0 && entry.entryForm && !app) result.atStart.push(registration)
      else if (isFree && hasEnd && !before.includes(entry.id)) result.atEnd.push(registration)
      else {
        // The modules that import it register it themselves. A route is left to bring anything more.
        const [imported] = mergeRegistrations(
          exposed.flatMap((id) => registrations.get(id)!.filter((own) => own.target === target)),
        )
        if (imported) places.set(target, { registration: imported })
        continue
      }
      places.set(target, { registration, group })
    }
    placed.set(reach, places)
    result.placed = [...places.values()].map(({ registration }) => registration)
    return result
  }

  function routesOf(reach: EntryReach): PlannedRoute[] {
    const { initial, lazy, all } = reach
    const isPlaced = (registration: Registration): boolean => {
      const there = placed.get(reach)!.get(registration.target)
      return !!there && covers(there.registration, registration)
    }
    // Loading a chunk runs it, so the smallest that has a module is the one to load.
    const rootOf = new Map<string, string>()
    for (const [root, order] of [...lazy].sort(([, a], [, b]) => b.length - a.length))
      for (const id of order) rootOf.set(id, root)

    const byRoot = new Map<string | undefined, Registration[]>()
    const imported: Registration[] = []
    for (const [id, { imports }] of build.exposed) {
      if (!initial.has(id)) {
        const brought = [{ target: id }, ...registrations.get(id)!].filter(
          (registration) => !isPlaced(registration),
        )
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
      const isBrought = brought.some((registration) => registration.target === target && !registration.names)
      if (!build.exposed.has(target) && !isBrought && (all.has(target) || !inApp.has(target)))
        imported.push({ target })
    }

    const direct = mergeRegistrations(imported).filter((registration) => !isPlaced(registration))
    const isReachable = (registration: Registration): boolean =>
      [...brought, ...direct].some(
        (other) => other.target === registration.target && covers(other, registration),
      )
    // The runtime takes the first that fits, and these run nothing but what is asked for.
    return [
      ...direct.map((registration): PlannedRoute => {
        const { target } = registration
        // Rolldown would keep all that a barrel leads to in the first chunk, if the barrel itself were imported.
        return isSharedLazily(target, build, setup) && initial.has(target)
          ? {
              root: generatedId('provide', target, setup.options.context),
              isGenerated: true,
              registrations: [registration],
            }
          : { root: target, registers: true, registrations: [registration] }
      }),
      ...[...byRoot].map(([root, list]) => ({
        root,
        registrations: mergeRegistrations(
          root ? list : list.filter((registration) => !isReachable(registration)),
        ),
      })),
    ]
  }

  const entries = reaches.map((reach) => ({ ...placeInitial(reach), routes: routesOf(reach) }))

  const own: Placement['own'] = new Map()
  for (const [id, list] of registrations) {
    const reachedFrom = reachesOf(id)
    const groupFor = (registration: Registration): string | undefined => {
      const group = reachedFrom[0] && placed.get(reachedFrom[0])!.get(registration.target)?.group
      const isInTime = (reach: EntryReach): boolean => {
        const there = placed.get(reach)!.get(registration.target)
        return (
          there?.group === group &&
          covers(there!.registration, registration) &&
          reach.initial.get(group!)! <= (reach.initial.get(id) ?? Infinity)
        )
      }
      return group && (group === id || mayGainImports(id)) && !required.has(id) && reachedFrom.every(isInTime)
        ? group
        : undefined
    }
    own.set(id, {
      groups: [...new Set(list.flatMap((registration) => groupFor(registration) ?? []))],
      registrations: list.filter((registration) => !groupFor(registration)),
    })
  }
  return { entries, groups, own }
}

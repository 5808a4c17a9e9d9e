/** Everything that takes the whole graph to know: IDs, the manifest, and the text of the generated modules. */
import type { Build } from '../../../manifest/build.js'
import { OverridesError } from '../../../common/errors.js'
import { groupBy } from '../../../common/group-by.js'
import { NO_IMPORTERS } from '../../../analysis/importers.js'
import type { Readings } from '../../../analysis/readings.js'
import type { Manifest } from '../../../manifest/format.js'
import { createRelease, noteLazyModules } from '../../../manifest/release.js'
import { readModuleGraph, type ModuleGraph } from '../graph/module-graph.js'
import { describeBuild, findShared } from '../graph/describe-build.js'
import { createEarlyReadFinder } from '../graph/early-reads.js'
import { forwardWarnings, planForwards, type Forwards } from './forwards.js'
import { listFirstLoad } from './first-load.js'
import { generate } from './generate.js'
import type { GraphModule, GraphSource } from '../graph/graph-source.js'
import { closure } from '../../../common/closure.js'
import { describeModule } from '../module-ids.js'
import { isSharedLazily, place } from './placement.js'
import { groupRows } from './row-groups.js'
import { leaveOutUnlisted } from './unlisted.js'
import type { Setup } from '../setup.js'

export interface Plan {
  manifest: Manifest
  warnings: string[]
  /** By ID. */
  generated: Map<string, string>
  modules: ReadonlyMap<string, GraphModule>
  /** The exposed modules that are asynchronous without an `await` of their own. */
  awaited: string[]
}

/** Of the modules that can wait to run, those that nothing needs at once. */
function findDeferred(modules: ReadonlyMap<string, GraphModule>): Set<string> {
  const all = [...modules.values()]
  const deferrable = all.filter((module) => module.wakeKey)
  if (deferrable.length === 0) return new Set()
  // Two copies of one version of a package have the same keys, so neither can be woken alone.
  const copies = [...groupBy(deferrable, (module) => module.wakeKey!).values()].filter(
    (group) => group.length > 1,
  )
  const needed = closure(
    [
      ...copies.flat().map(({ id }) => id),
      ...all.flatMap(({ wakeKey, imports, dynamicImports }) =>
        wakeKey ? dynamicImports : [...imports, ...dynamicImports],
      ),
    ],
    (id) => modules.get(id)!.imports,
  )
  return new Set(deferrable.flatMap(({ id }) => (needed.has(id) ? [] : id)))
}

/** Rollup gives such a module a chunk of its own, which would run before the runtime has started on it. */
function refuseIsolatedCycles({ modules, cycleOf, awaits, describe }: ModuleGraph): void {
  for (const importer of modules.values()) {
    const target = importer.dynamicImports.find((id) => modules.get(id)!.exposed && cycleOf(id).size > 1)
    if (target && awaits(importer)) {
      throw new OverridesError(
        `${describe(target)} cannot be exposed: it is in an import cycle, and ${describe(importer.id)} has both top-level await and an \`import()\` of it, ` +
          'so Rollup takes it out of its order. Break the cycle, move the `import()` to another module, or leave the file out of `expose`.',
      )
    }
  }
}

/** For a build with nothing exposed. */
export function emptyPlan({ options, selection }: Setup): Plan {
  const build: Build = {
    modules: new Map(),
    exposed: new Map(),
    shared: new Map(),
    entries: new Set(),
    importers: NO_IMPORTERS,
    traits: () => ({ type: 'esm', async: false }),
    define: {},
    aliases: {},
  }
  const { manifest, warnings } = createRelease(build, options, selection)
  return { manifest, warnings, generated: new Map(), modules: new Map(), awaited: [] }
}

/** @param onExplored Called when the app's own modules are all known, before those of `shared` are added. */
export async function createPlan(
  source: GraphSource,
  setup: Setup,
  readings: Readings,
  onExplored?: () => void,
): Promise<Plan> {
  const { modules } = source
  await source.explore()
  onExplored?.()
  const inApp = new Set(modules.keys())
  const describe = (id: string): string => describeModule(id, setup.locator)
  const shared = await findShared(source, setup, describe)
  const graph = readModuleGraph(source, shared.keys(), describe, readings)
  const build = await describeBuild(graph, shared, setup)
  const release = createRelease(build, setup.options, setup.selection)

  const initial = closure([...build.entries], (id) => modules.get(id)?.imports ?? [])
  noteLazyModules(release, build, (id) =>
    isSharedLazily(id, build, setup)
      ? !initial.has(id) || graph.isBarrel(id)
      : inApp.has(id) && !initial.has(id),
  )
  if (setup.bundler === 'rollup') refuseIsolatedCycles(graph)
  const forwards = new Map<string, Forwards>()
  const findEarlyReads = createEarlyReadFinder(graph)
  const warnings = [...release.warnings]
  for (const { id } of graph.exposed) {
    if (!graph.isBarrel(id)) continue
    const planned = await planForwards(id, graph, await findEarlyReads(graph.earlyReaders(id)))
    forwards.set(id, planned)
    warnings.push(...forwardWarnings(id, planned, describe))
    // No part of the release, which is the same on every bundler.
    const stuck = planned.list.flatMap(({ name, obstacle }) => (obstacle ? name : []))
    if (stuck.length > 0) release.manifest.modules[release.names.get(id)!.path]!.unreplaceable = stuck.sort()
  }

  // A hot update can change what a module imports, under a script that has already applied.
  if (setup.bundler === 'browser') {
    release.unlisted = undefined
    release.features.live = true
  }
  const library = release.features.components?.library
  const row = release.rows.get(library!)
  const placed = place(
    graph,
    build,
    inApp,
    setup,
    row && { target: library!, names: row.open ? undefined : row.exports },
  )
  const { listed, hasRest, placement } =
    setup.options.lazyTable && !release.features.live
      ? listFirstLoad(release, placed, graph)
      : leaveOutUnlisted(release, placed, build, graph)
  const generated = generate({
    setup,
    graph,
    inApp,
    deferred: findDeferred(modules),
    rows: hasRest ? release.rows : new Map([...release.rows, ...listed]),
    listed,
    hasRest,
    idOf: (key) => release.names.get(key)!.id,
    pathTo(key, name) {
      const path = name.split('.')
      return release.manifest.modules[release.names.get(key)!.path]!.trimmed?.includes(path[0]!)
        ? path
        : [name]
    },
    build,
    release,
    placement,
    // A hot update changes the routes, and leaves the table as it is.
    rowGroups: setup.bundler === 'browser' || hasRest ? new Map() : groupRows(placement, release.rows),
    forwards,
  })
  const awaited = graph.exposed.flatMap(({ id, exposed }) =>
    graph.isAsync(id) && !exposed!.awaits ? id : [],
  )
  return { manifest: release.manifest, warnings, generated, modules, awaited }
}

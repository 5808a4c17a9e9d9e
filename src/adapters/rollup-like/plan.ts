/** Everything that takes the whole graph to know: IDs, the manifest, and the text of the generated modules. */
import type { Build } from '../../core/build.js'
import type { ImporterCache } from '../../core/importers.js'
import { createLocator } from '../../core/locate.js'
import type { Manifest } from '../../core/manifest-format.js'
import { createRelease } from '../../core/release.js'
import { analyse } from './analysis.js'
import { describeBuild, findShared } from './describe-build.js'
import { planForwards, type Forwards } from './forwards.js'
import { generate } from './generate.js'
import { closure, type GraphModule, type GraphSource } from './graph.js'
import { resourceOf } from './module-ids.js'
import { place } from './placement.js'
import type { Setup } from './setup.js'

export interface Plan {
  manifest: Manifest
  warnings: string[]
  /** By ID. */
  generated: Map<string, string>
  modules: ReadonlyMap<string, GraphModule>
}

/** Of the modules that can wait to run, those that nothing needs at once. */
function findHeld(modules: ReadonlyMap<string, GraphModule>): Set<string> {
  const all = [...modules.values()]
  if (!all.some(({ notes }) => notes.onDemand)) return new Set()
  const needed = closure(
    all.flatMap(({ notes, imports, dynamicImports }) =>
      notes.onDemand ? dynamicImports : [...imports, ...dynamicImports],
    ),
    (id) => modules.get(id)!.imports,
  )
  return new Set(all.flatMap(({ id, notes }) => (notes.onDemand && !needed.has(id) ? id : [])))
}

/** For a build with nothing exposed. */
export function emptyPlan({ options, selection }: Setup): Plan {
  const build: Build = {
    modules: new Map(),
    exposed: new Map(),
    shared: new Map(),
    entries: new Set(),
    importers: { origins: () => [], copies: () => [] },
    traits: () => ({ type: 'esm', async: false }),
    define: {},
    aliases: {},
  }
  const { manifest, warnings } = createRelease(build, options, selection)
  return { manifest, warnings, generated: new Map(), modules: new Map() }
}

/** @param onExplored Called when the app's own modules are all known, before those of `shared` are added. */
export async function createPlan(
  source: GraphSource,
  setup: Setup,
  cache: ImporterCache,
  onExplored?: () => void,
): Promise<Plan> {
  const { modules } = source
  await source.explore()
  onExplored?.()
  const inApp = new Set(modules.keys())
  const shared = await findShared(source, setup)
  const analysis = analyse(source, shared.keys())
  const build = await describeBuild(analysis, shared, setup, cache)
  const release = createRelease(build, setup.options, setup.selection)

  const locator = createLocator(setup.options.context)
  const describe = (id: string): string => {
    const file = resourceOf(id)?.file
    return file ? locator.locate(file).file : id
  }
  const forwards = new Map<string, Forwards>()
  const warnings = [...release.warnings]
  for (const { id, notes } of analysis.exposed) {
    const { table } = notes.exposed!
    if (table.forwards.length + table.stars.length === 0) continue
    forwards.set(id, await planForwards(id, analysis, describe))
    for (const { name, obstacle } of forwards.get(id)!.list) {
      if (obstacle)
        warnings.push(
          `An override of ${describe(id)} cannot change "${name}" for the modules that import it: ${obstacle}.`,
        )
    }
  }

  const generated = generate({
    setup,
    analysis,
    inApp,
    held: findHeld(modules),
    rows: release.rows,
    idOf: (key) => release.names.get(key)!.id,
    build,
    release,
    placement: place(analysis, build, inApp, setup),
    forwards,
  })
  return { manifest: release.manifest, warnings, generated, modules }
}

/** Decides how an exposed module gives the names that it passes on from other modules. */
import type { Binding } from '../../../analysis/export-resolver.js'
import { ownExportNames } from '../../../analysis/module-record.js'
import { groupBy } from '../../../common/group-by.js'
import type { ModuleGraph } from '../graph/module-graph.js'
import { closure } from '../../../common/closure.js'

export interface PlannedForward {
  name: string
  /** The module that it imports the name from. */
  target: string
  /** Absent for the whole namespace. */
  imported?: string
  origin?: Binding
  /** That re-export is left to `export *`. */
  isStarred?: boolean
  /** Why it must stay a plain re-export, which an override cannot reach. Otherwise it gets a variable. */
  obstacle?: string
  /** That re-export is from the origin, as a barrel on the way may have a variable of its own for the name. Never within a cycle, where it would change the order. */
  isDirect?: boolean
}

export interface Forwards {
  list: PlannedForward[]
  /** The targets of `export *` that must stay, for names that cannot be known or cannot get a variable. */
  open: string[]
  /** The modules behind those whose names cannot be known: CommonJS and externals. */
  unlisted: string[]
}

const variableKey = ({ module, variable }: Binding): string => `${variable} ${module}`

async function starTargets(id: string, { exports, targetOf }: ModuleGraph): Promise<string[]> {
  const stars = exports.recordOf(id)?.starExports ?? []
  const targets = await Promise.all(stars.map(({ request }) => targetOf(request, id, 'static')))
  return [...new Set(targets.filter((target) => target !== undefined))]
}

async function listForwards(id: string, { exports, targetOf }: ModuleGraph): Promise<PlannedForward[]> {
  const record = exports.recordOf(id)!
  const list: PlannedForward[] = []
  for (const { exported: name, request, imported } of record.indirectExports) {
    // The bundler reports a request that leads nowhere.
    const target = (await targetOf(request, id, 'static')) ?? request
    list.push({ name, target, imported, origin: await exports.bindingOf(id, name) })
  }
  const own = new Set(ownExportNames(record))
  for (const name of (await exports.namesOf(id)).names) {
    const origin = own.has(name) ? undefined : await exports.bindingOf(id, name)
    const target = origin?.through[1]?.module ?? origin?.module
    if (target) list.push({ name, target, imported: name, origin, isStarred: true })
  }
  return list
}

/**
 * Two `export *` may give one name only if both lead to the same variable, so this module cannot have its own for it.
 * Gives each such variable's unexposed barrel, by `variableKey`.
 */
async function starredTwiceAbove(id: string, graph: ModuleGraph): Promise<Map<string, string>> {
  const { modules, exports, importers, isBarrel, cycleOf } = graph
  const barrelsAbove = (other: string): string[] =>
    importers(other).filter(
      (above) => isBarrel(above) && (!modules.get(above)!.exposed || cycleOf(id).has(above)),
    )
  const barrels = new Map<string, string>()
  for (const barrel of closure(barrelsAbove(id), barrelsAbove)) {
    const targets = modules.get(barrel)!.exposed ? [] : await starTargets(barrel, graph)
    if (targets.length < 2) continue
    const hidden = new Set(['default', ...ownExportNames(exports.recordOf(barrel)!)])
    const names = (await Promise.all(targets.map(exports.namesOf))).flatMap((target) => target.names)
    for (const [name, { length }] of groupBy(names, (other) => other)) {
      const binding = length > 1 && !hidden.has(name) && (await exports.bindingOf(barrel, name))
      if (binding) barrels.set(variableKey(binding), barrel)
    }
  }
  return barrels
}

/** Rollup never finishes a build in which a module of a cycle imports back a variable that it re-exports. */
async function importedBack(
  id: string,
  { modules, exports, targetOf, cycleOf }: ModuleGraph,
): Promise<Set<string>> {
  const variables = new Set<string>()
  for (const { request, kind, names } of modules.get(id)!.exposed!.outline.dependencies) {
    const target = kind === 'static' && (await targetOf(request, id, kind))
    if (!target || !cycleOf(id).has(target)) continue
    for (const name of names ?? (await exports.namesOf(target)).names) {
      const binding = await exports.bindingOf(target, name)
      if (binding?.through.some(({ module }) => module === id)) variables.add(variableKey(binding))
    }
  }
  return variables
}

/** Why a variable that is set once, when this module runs, would not always equal an unexposed one. */
function copyObstacle(id: string, origin: Binding, graph: ModuleGraph): string | undefined {
  const { modules, exports, cycleOf, isBarrel, mayRunBefore, describe } = graph
  if (origin.variable === '*' || modules.get(origin.module)!.exposed) return undefined
  const from = describe(origin.module)
  if (exports.isReassigned(origin)) return `${from} reassigns it. Expose ${from} too`

  const isUnexposedPeer = (other: string): boolean => cycleOf(id).has(other) && !modules.get(other)!.exposed
  const late = [...origin.through, origin].find(({ module }) => isUnexposedPeer(module))
  if (late && mayRunBefore(id, origin.module))
    return `${describe(late.module)} is in a cycle with it, so ${from} may run later. Expose ${from} too`
  const reader = [...cycleOf(id)].find((member) => isUnexposedPeer(member) && !isBarrel(member))
  return (
    reader &&
    `${describe(reader)} is in a cycle with it, and may read it early. Expose that module or ${from} too`
  )
}

/** @param readEarly The names that may be read before the bundle has started on it, each with its reader. */
export async function planForwards(
  id: string,
  graph: ModuleGraph,
  readEarly: Map<string, string>,
): Promise<Forwards> {
  const { exports, cycleOf, describe } = graph
  const list = await listForwards(id, graph)
  const starredTwice = await starredTwiceAbove(id, graph)
  const cyclic = await importedBack(id, graph)

  /** Why importers must be linked to the very variable that declares the name. */
  function linkObstacle(name: string, origin: Binding): string | undefined {
    const from = describe(origin.module)
    if (starredTwice.has(variableKey(origin))) {
      const barrel = describe(starredTwice.get(variableKey(origin))!)
      return `${barrel} gets it from more than one \`export *\`. Expose ${barrel} too, or export it by name there`
    }
    if (cyclic.has(variableKey(origin))) return `it imports that back through a cycle. Import it from ${from}`
    const reader = readEarly.get(name)
    return (
      reader &&
      `${describe(reader)} reads it as it loads, through a cycle of barrels. Import it there from ${from}`
    )
  }

  const open = new Set<string>()
  for (const target of await starTargets(id, graph))
    if ((await exports.namesOf(target)).unlisted.length > 0) open.add(target)
  for (const forward of list) {
    const { name, origin, target, isStarred } = forward
    if (!origin) continue
    const mustLink = linkObstacle(name, origin)
    forward.obstacle = mustLink ?? copyObstacle(id, origin, graph)
    forward.isDirect = !!mustLink && !cycleOf(id).has(target)
    // By name, it could lead back to itself through a cycle of `export *`.
    forward.isStarred = !!forward.obstacle && isStarred && (await exports.starredModules(target)).has(id)
    if (forward.isStarred) open.add(target)
  }
  const { unlisted } = await exports.namesOf(id)
  return { list, open: [...open], unlisted: unlisted.filter((other) => other !== id) }
}

/** Says which of a module's names an override cannot change, why, and what to do. */
export function forwardWarnings(
  id: string,
  { list, unlisted }: Forwards,
  describe: (id: string) => string,
): string[] {
  const warning = (names: string, reason: string): string =>
    `An override of ${describe(id)} cannot change ${names} for the modules that import it: ${reason}.`
  const stuck = groupBy(
    list.filter(({ obstacle }) => obstacle),
    ({ obstacle }) => obstacle!,
  )
  return [
    ...[...stuck].map(([obstacle, group]) =>
      warning(group.map(({ name }) => `"${name}"`).join(', '), obstacle),
    ),
    ...unlisted.map((other) =>
      warning(
        `what \`export *\` takes from ${describe(other)}`,
        'the build cannot list those names. Export them by name',
      ),
    ),
  ]
}

/** Decides how an exposed module gives the names that it passes on from other modules. */
import { groupBy } from '../../../common/group-by.js'
import { readImporterText } from '../../../analysis/importers.js'
import { readSource } from '../../../common/source-text.js'
import type { Analysis } from './analysis.js'
import { closure, type GraphModule } from './graph.js'
import { resourceOf } from '../module-ids.js'
import type { Origin } from './resolve-exports.js'

export interface PlannedForward {
  name: string
  /** The module that it imports the name from. */
  target: string
  /** Absent for the whole namespace. */
  imported?: string
  origin?: Origin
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

function topLevelReads({ id, code }: GraphModule): string[] {
  const file = resourceOf(id)?.file
  const source = file && readSource(file)
  const reading = (source && readImporterText(source, file)) || readImporterText(code(), 'compiled.js')
  return reading?.reads.map(({ name }) => name) ?? []
}

export async function planForwards(
  id: string,
  { modules, exports, targetOf, importers, cycleOf, isBarrel, earlyReaders, mayRunBefore }: Analysis,
  describe: (id: string) => string,
): Promise<Forwards> {
  const table = exports.tableOf(id)!
  const isExposed = (other: string): boolean => !!modules.get(other)!.notes.exposed
  const list: PlannedForward[] = []
  const open: string[] = []

  for (const { name, request, imported } of table.forwards) {
    // The bundler reports a request that leads nowhere.
    const target = (await targetOf(request, id, 'static')) ?? request
    list.push({ name, target, imported, origin: await exports.originOf(id, name) })
  }
  if (table.stars.length > 0) {
    const own = new Set([...table.locals.map(([name]) => name), ...list.map(({ name }) => name)])
    for (const name of (await exports.namesOf(id)).names) {
      const origin = own.has(name) ? undefined : await exports.originOf(id, name)
      if (origin)
        list.push({
          name,
          target: origin.through[1] ?? origin.module,
          imported: name,
          origin,
          isStarred: true,
        })
    }
    for (const request of table.stars) {
      const target = await targetOf(request, id, 'static')
      if (target && (await exports.namesOf(target)).unknown.length > 0) open.push(target)
    }
  }

  // Two `export *` may give one name only if both lead to the same variable.
  const barrelsAbove = (other: string): string[] =>
    importers(other).filter((above) => isBarrel(above) && (!isExposed(above) || cycleOf(id).has(above)))
  const repeatedIn = new Map<string, string>()
  for (const barrel of closure(barrelsAbove(id), barrelsAbove)) {
    for (const repeated of isExposed(barrel) ? [] : await exports.repeatedNames(barrel)) {
      const first = await exports.originOf(barrel, repeated)
      for (const { name, origin } of first ? list : [])
        if (origin?.module === first!.module && origin.variable === first!.variable)
          repeatedIn.set(name, barrel)
    }
  }
  // Rollup never finishes a build in which a module of a cycle imports back a variable that it re-exports.
  const importedBack: Origin[] = []
  for (const { request, kind, names } of modules.get(id)!.notes.exposed!.outline.dependencies) {
    const target = kind === 'static' ? await targetOf(request, id, kind) : undefined
    if (!target || !cycleOf(id).has(target)) continue
    for (const name of names ?? (await exports.namesOf(target)).names) {
      const origin = await exports.originOf(target, name)
      if (origin?.through.includes(id)) importedBack.push(origin)
    }
  }
  const reader = [...cycleOf(id)].find((member) => !isExposed(member) && !isBarrel(member))

  const readEarly = new Map(
    earlyReaders(id).flatMap((other) => topLevelReads(modules.get(other)!).map((name) => [name, other])),
  )

  for (const forward of list) {
    const { name, origin } = forward
    if (repeatedIn.has(name)) {
      const barrel = describe(repeatedIn.get(name)!)
      forward.isDirect = !cycleOf(id).has(forward.target)
      forward.obstacle = `${barrel} gets it from more than one \`export *\`. Expose ${barrel} too, or export it by name there`
    } else if (
      importedBack.some((back) => back.module === origin?.module && back.variable === origin.variable)
    ) {
      forward.isDirect = !cycleOf(id).has(forward.target)
      forward.obstacle = `it imports that back through a cycle. Import it from ${describe(origin!.module)}`
    } else if (origin && readEarly.has(name)) {
      forward.isDirect = !cycleOf(id).has(forward.target)
      forward.obstacle = `${describe(readEarly.get(name)!)} reads it as it loads, through a cycle of barrels. Import it there from ${describe(origin.module)}`
    } else if (origin && !(isExposed(origin.module) && origin.variable !== '*')) {
      const from = describe(origin.module)
      const late = [...origin.through, origin.module].find(
        (other) => !isExposed(other) && cycleOf(id).has(other),
      )
      if (exports.isReassigned(origin)) forward.obstacle = `${from} reassigns it. Expose ${from} too`
      else if (late && origin.variable !== '*' && mayRunBefore(id, origin.module))
        forward.obstacle = `${describe(late)} is in a cycle with it, so ${from} may run later. Expose ${from} too`
      else if (reader && origin.variable !== '*')
        forward.obstacle = `${describe(reader)} is in a cycle with it, and may read it early. Expose that module or ${from} too`
    }
  }
  for (const forward of list) {
    const { obstacle, isStarred, target } = forward
    // By name, it could lead back to itself through a cycle of `export *`.
    forward.isStarred =
      !!obstacle && isStarred && cycleOf(id).has(target) && (await exports.isStarredBy(target, id))
    if (forward.isStarred) open.push(target)
  }
  return { list, open: [...new Set(open)], unlisted: (await exports.namesOf(id)).unknown }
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

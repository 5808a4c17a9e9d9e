/** Decides how an exposed module gives the names that it passes on from other modules. */
import type { Analysis } from './analysis.js'
import { closure } from './graph.js'
import type { Origin } from './resolve-exports.js'

export interface PlannedForward {
  name: string
  /** The module that it imports the name from. */
  target: string
  /** Absent for the whole namespace. */
  imported?: string
  origin?: Origin
  /** Why it must stay a plain re-export, which an override cannot reach. Otherwise it gets a variable. */
  obstacle?: string
}

export interface Forwards {
  list: PlannedForward[]
  /** The targets of `export *` whose names cannot all be known. */
  open: string[]
}

export async function planForwards(
  id: string,
  { modules, exports, targetOf, importers, cycleOf, isBarrel }: Analysis,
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
      if (origin) list.push({ name, target: origin.through[1] ?? origin.module, imported: name, origin })
    }
    for (const request of table.stars) {
      const target = await targetOf(request, id, 'static')
      if (target && (await exports.namesOf(target)).unknown.length > 0) open.push(target)
    }
  }

  // Two `export *` may give one name only if both lead to the same variable.
  const hasStars = (other: string): boolean =>
    !isExposed(other) && modules.get(other)!.exports?.includes('*') !== false
  const repeatedIn = new Map<string, string>()
  for (const barrel of closure(importers(id).filter(hasStars), (other) =>
    importers(other).filter(hasStars),
  )) {
    for (const name of await exports.repeatedNames(barrel)) {
      const first = await exports.originOf(barrel, name)
      const own = list.find((forward) => forward.name === name)?.origin
      if (own && own.module === first!.module && own.variable === first!.variable)
        repeatedIn.set(name, barrel)
    }
  }
  const reader = [...cycleOf(id)].find((member) => !isExposed(member) && !isBarrel(member))

  for (const forward of list) {
    const { name, origin } = forward
    if (repeatedIn.has(name)) {
      const barrel = describe(repeatedIn.get(name)!)
      forward.obstacle = `${barrel} gets it from more than one \`export *\`. Expose ${barrel} too, or export it by name there`
    } else if (origin && !(isExposed(origin.module) && origin.variable !== '*')) {
      const from = describe(origin.module)
      if (exports.isReassigned(origin)) forward.obstacle = `${from} reassigns it. Expose ${from} too`
      else if (reader && origin.variable !== '*')
        forward.obstacle = `${describe(reader)} is in a cycle with it, and may read it early. Expose that module or ${from} too`
    }
  }
  return { list, open }
}

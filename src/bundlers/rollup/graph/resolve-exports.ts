/** Follows exported names through barrels to the variables behind them. */
import { laterExports } from '../../../analysis/commonjs-exports.js'
import { remember } from '../../../common/remember.js'
import { readSource } from '../../../common/source-text.js'
import { parse, walk } from '../../../analysis/syntax.js'
import { namesAssignedBy } from '../transform/assignments.js'
import { readExportTable, type ExportTable } from './export-table.js'
import type { GraphModule, Resolver } from './graph.js'
import { nonScriptKind } from '../module-kinds.js'
import { resourceOf } from '../module-ids.js'

export interface Origin {
  /** The module that declares it. */
  module: string
  /** Its variable there. It is `*` for the namespace, and the export's name where the module cannot be read. */
  variable: string
  /** The name that it is exported by there. Absent for the namespace. */
  name?: string
  /** The modules that pass it on, from the one asked about. */
  through: string[]
}

export interface ExportResolver {
  tableOf(id: string): ExportTable | undefined
  /** A module's names, and the modules that it passes on in whole and whose names cannot be known. */
  namesOf(id: string): Promise<{ names: string[]; unknown: string[] }>
  /** Nothing for a name that is missing, or that two `export *` give from different variables. */
  originOf(id: string, name: string): Promise<Origin | undefined>
  /** The names that `export *` brings to a module from one variable, along more than one way. */
  repeatedNames(id: string): Promise<string[]>
  /** Whether a chain of `export *` leads from `barrel` to `id`. */
  isStarredBy(barrel: string, id: string): Promise<boolean>
  isReassigned(origin: Origin): boolean
}

export function createExportResolver(
  modules: ReadonlyMap<string, GraphModule>,
  targetOf: Resolver,
): ExportResolver {
  const tables = new Map<string, ExportTable | undefined>()
  const starTargets = new Map<string, Promise<string[]>>()
  const reassigned = new Map<string, Set<string>>()
  const parseModule = (id: string): ReturnType<typeof parse> =>
    parse(modules.get(id)!.code(), resourceOf(id)?.file)

  function tableOf(id: string): ExportTable | undefined {
    if (!tables.has(id)) {
      const { format, notes, source } = modules.get(id)!
      const resource = resourceOf(id)
      const isReadable = format === 'esm' && !source && !(resource && nonScriptKind(resource))
      tables.set(id, !isReadable ? undefined : (notes.exposed?.table ?? readExportTable(parseModule(id))))
    }
    return tables.get(id)
  }

  const starsOf = (id: string): Promise<string[]> =>
    remember(starTargets, id, async () => {
      const targets = await Promise.all(tableOf(id)!.stars.map((request) => targetOf(request, id, 'static')))
      return targets.filter((target) => target !== undefined)
    })

  const ownNames = ({ locals, forwards }: ExportTable): string[] => [
    ...locals.map(([name]) => name),
    ...forwards.map(({ name }) => name),
  ]

  /** Each name that `export *` brings to a module, with the modules that name it. */
  const starred = new Map<string, Promise<{ holders: Map<string, string[][]>; unknown: string[] }>>()
  async function readStars(id: string): Promise<{ holders: Map<string, string[][]>; unknown: string[] }> {
    const holders = new Map<string, string[][]>()
    const unknown: string[] = []
    const seen = new Set([id])
    const visit = async (trail: string[], hidden: ReadonlySet<string>): Promise<void> => {
      for (const target of await starsOf(trail.at(-1)!)) {
        if (seen.has(target)) continue
        const table = tableOf(target)
        const names = table ? ownNames(table) : []
        // A module reached along two ways can be hidden along only one.
        if (!names.some((name) => name !== 'default' && hidden.has(name))) seen.add(target)
        if (!table) unknown.push(target)
        if (!table || trail.includes(target)) continue
        for (const name of names) {
          if (!hidden.has(name)) holders.set(name, [...(holders.get(name) ?? []), [...trail, target]])
        }
        if (table.stars.length > 0) await visit([...trail, target], new Set([...hidden, ...names]))
      }
    }
    await visit([id], new Set(['default', ...ownNames(tableOf(id)!)]))
    return { holders, unknown }
  }
  const starredIn = (id: string): ReturnType<typeof readStars> => remember(starred, id, () => readStars(id))

  async function originOf(
    id: string,
    name: string,
    before: string[] = [],
    asked = new Set<string>(),
  ): Promise<Origin | undefined> {
    const table = tableOf(id)
    if (!table) return { module: id, variable: name, name, through: before }
    if (asked.has(`${name} ${id}`)) return undefined
    const further = new Set(asked).add(`${name} ${id}`)

    const local = table.locals.find(([other]) => other === name)
    if (local) return { module: id, variable: local[1] ?? 'default', name, through: before }
    const forward = table.forwards.find((other) => other.name === name)
    if (forward) {
      const target = await targetOf(forward.request, id, 'static')
      if (!target) return undefined
      return forward.imported === undefined
        ? { module: target, variable: '*', through: [...before, id] }
        : originOf(target, forward.imported, [...before, id], further)
    }

    const { holders, unknown } = await starredIn(id)
    const found = await Promise.all(
      (holders.get(name) ?? []).map((trail) =>
        originOf(trail.at(-1)!, name, [...before, ...trail.slice(0, -1)], further),
      ),
    )
    const [first, ...others] = found.filter((origin) => origin !== undefined)
    if (!first)
      return unknown[0] ? { module: unknown[0], variable: name, name, through: [...before, id] } : undefined
    return others.every(({ module, variable }) => module === first.module && variable === first.variable)
      ? first
      : undefined
  }

  async function namesOf(id: string): ReturnType<ExportResolver['namesOf']> {
    const table = tableOf(id)
    if (!table) return { names: [], unknown: [id] }
    const { holders, unknown } = await starredIn(id)
    const names = ownNames(table)
    for (const [name, trails] of holders)
      if (trails.length === 1 || (await originOf(id, name))) names.push(name)
    return { names: names.sort(), unknown }
  }

  function reassignedIn(id: string): Set<string> {
    const { format, code } = modules.get(id)!
    if (format === 'commonjs' || format === 'wrapped') {
      // Rollup's plugin has renamed `exports` by now.
      const file = resourceOf(id)?.file
      return laterExports(parse((file && readSource(file)) ?? code(), file).program)
    }
    const names = new Set<string>()
    // Most modules can be cleared without their syntax tree.
    if (tableOf(id) && /\b(?:let|var)\b/.test(code()))
      walk(parseModule(id).program, (node) => namesAssignedBy(node).forEach((name) => names.add(name)))
    return names
  }

  return {
    tableOf,
    originOf: (id, name) => originOf(id, name),

    namesOf,

    async repeatedNames(id) {
      const table = tableOf(id)
      if (!table || table.stars.length < 2) return []
      const seen = new Set<string>()
      const repeated = new Set<string>()
      for (const target of new Set(await starsOf(id)))
        for (const name of (await namesOf(target)).names) (seen.has(name) ? repeated : seen).add(name)
      for (const name of ['default', ...ownNames(table)]) repeated.delete(name)
      return [...repeated]
    },

    async isStarredBy(barrel, id) {
      const reached = new Set([barrel])
      for (const other of reached)
        for (const target of tableOf(other) ? await starsOf(other) : []) reached.add(target)
      return reached.has(id)
    },

    isReassigned: ({ module, variable }) =>
      variable !== '*' && remember(reassigned, module, () => reassignedIn(module)).has(variable),
  }
}

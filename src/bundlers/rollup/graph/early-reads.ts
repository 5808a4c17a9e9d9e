/** The names that the modules of a cycle read as they load, in their own statements or in what those call. */
import type { Binding } from '../../../analysis/export-resolver.js'
import {
  importsReadAtLoad,
  importUsed,
  type CallGraph,
  type ImportUse,
} from '../../../analysis/follow-calls.js'
import { loadTimeReads } from '../../../analysis/load-time-reads.js'
import { readModuleRecord } from '../../../analysis/module-record.js'
import { parse } from '../../../analysis/parse.js'
import type { Program } from '../../../analysis/syntax-tree.js'
import { readVariableUses } from '../../../analysis/variable-uses.js'
import { remember } from '../../../common/remember.js'
import { readSource } from '../../../common/source-text.js'
import { resourceOf } from '../module-ids.js'
import type { GraphModule } from './graph-source.js'
import type { ModuleGraph } from './module-graph.js'

/** An exposed module's code has been rewritten by now, so the file is read where it is a script. */
function programOf(module: GraphModule): Program {
  const file = resourceOf(module.id)?.file
  const source = file && readSource(file)
  const written = source ? parse(source, file) : undefined
  return (written?.errors.length === 0 ? written : parse(module.code(), 'compiled.js')).program
}

const keyOf = ({ holder, request, name }: ImportUse): string => `${name}\0${request}\0${holder}`

/** The function gives each name that one of those modules reads, with a module that reads it. */
export function createEarlyReadFinder({
  modules,
  exports,
  targetOf,
}: ModuleGraph): (readers: string[]) => Promise<Map<string, string>> {
  const bindings = new Map<string, Binding | undefined>()

  async function read(id: string) {
    const program = programOf(modules.get(id)!)
    const record = readModuleRecord(program)
    const uses = readVariableUses(program)
    for (const use of [uses.atLoad, ...uses.routines.values()].flatMap((routine) => routine.uses)) {
      const imported = importUsed(id, record, use)
      if (!imported?.name || bindings.has(keyOf(imported))) continue
      const target = await targetOf(imported.request, id, 'static')
      bindings.set(keyOf(imported), target ? await exports.bindingOf(target, imported.name) : undefined)
    }
    return { record, uses, kept: loadTimeReads(program, record).map(({ name }) => name) }
  }
  const readings = new Map<string, ReturnType<typeof read>>()

  return async (readers) => {
    const known = new Map<string, Awaited<ReturnType<typeof read>>>()
    for (const id of readers) known.set(id, await remember(readings, id, () => read(id)))
    const graph: CallGraph = { read: (id) => known.get(id), bindingOf: (use) => bindings.get(keyOf(use)) }
    // A function is there from the start, so a call of one needs nothing of the barrel.
    const isFunction = (use: ImportUse): boolean => {
      const binding = graph.bindingOf(use)
      return !!binding && !!known.get(binding.module)?.uses.hoisted.has(binding.variable)
    }
    return new Map(
      [...known].flatMap(([id, { kept }]) => {
        const inCalls = importsReadAtLoad(id, graph).flatMap((use) =>
          isFunction(use) ? [] : (use.name ?? []),
        )
        return [...kept, ...inCalls].map((name) => [name, id] as const)
      }),
    )
  }
}

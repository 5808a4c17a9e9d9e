/** Puts questions about a bundler's modules to the export resolver. */
import { laterExports } from '../../../analysis/commonjs-exports.js'
import {
  createAsyncExportResolver,
  type Binding,
  type ExportedNames,
} from '../../../analysis/export-resolver.js'
import { readModuleRecord, type ModuleRecord } from '../../../analysis/module-record.js'
import { parse } from '../../../analysis/parse.js'
import type { Readings } from '../../../analysis/readings.js'
import { analyzeScopes, isReassigned } from '../../../analysis/scopes.js'
import type { Program } from '../../../analysis/syntax-tree.js'
import { remember } from '../../../common/remember.js'
import { readSource } from '../../../common/source-text.js'
import { resourceOf } from '../module-ids.js'
import { nonScriptKind } from '../module-kinds.js'
import { isCommonjs, type GraphModule, type Resolver } from './graph-source.js'

export interface GraphExports {
  /** Its exports can be listed. */
  hasRecord(id: string): boolean
  recordOf(id: string): ModuleRecord | undefined
  /** As its namespace has them, so without those that `export *` makes ambiguous. */
  namesOf(id: string): Promise<ExportedNames>
  /** Nothing for a name that is missing or ambiguous. */
  bindingOf(id: string, name: string): Promise<Binding | undefined>
  starredModules(id: string): Promise<Set<string>>
  /** Whether its value can change after its module has run. */
  isReassigned(binding: Binding): boolean
}

/** A module with a fallback export is resolved as if it had `export *` from one that cannot be read, with this suffix. */
const FALLBACK = '\0fallback'

const reassignedVariables = (program: Program): Set<string> =>
  new Set([...analyzeScopes(program).topLevel.values()].filter(isReassigned).map(({ name }) => name))

export function readExports(
  modules: ReadonlyMap<string, GraphModule>,
  targetOf: Resolver,
  readings: Readings,
): GraphExports {
  // Rolldown makes a new string of a module's code each time that it is asked.
  const codes = new Map<string, string>()
  const codeOf = (id: string): string => remember(codes, id, () => modules.get(id)!.code())
  const read = <Answer>(id: string, ask: (program: Program) => Answer, code = codeOf(id)): Answer =>
    readings.of(`${ask.name} ${id}`, code, () => ask(parse(code, resourceOf(id)?.file).program))
  const records = new Map<string, ModuleRecord>()

  function hasRecord(id: string): boolean {
    const module = modules.get(id)
    const resource = resourceOf(id)
    return module?.format === 'esm' && !module.source && !(resource && nonScriptKind(resource))
  }

  const recordOf = (id: string): ModuleRecord | undefined =>
    hasRecord(id)
      ? remember(records, id, () => modules.get(id)!.exposed?.outline.record ?? read(id, readModuleRecord))
      : undefined

  const resolver = createAsyncExportResolver({
    recordOf(id) {
      const record = recordOf(id)
      const fallback = record && modules.get(id)!.fallbackExport
      if (!fallback) return record
      return {
        ...record,
        localExports: record.localExports.filter(
          ({ exported }) => exported !== fallback || exported === 'default',
        ),
        starExports: [...record.starExports, { request: FALLBACK, statement: 0 }],
      }
    },
    resolve: (request, id) => (request === FALLBACK ? id + FALLBACK : targetOf(request, id, 'static')),
  })

  async function bindingOf(id: string, name: string): Promise<Binding | undefined> {
    const binding = await resolver.resolveExport(id, name)
    return typeof binding === 'object'
      ? { ...binding, module: binding.module.replace(FALLBACK, '') }
      : undefined
  }

  async function listNames(id: string): Promise<ExportedNames> {
    const { names, unlisted } = await resolver.exportedNames(id)
    const hasStars = !!recordOf(id)?.starExports.length
    const found = await Promise.all(names.map((name) => hasStars && resolver.resolveExport(id, name)))
    return {
      names: names.filter((_, index) => found[index] !== 'ambiguous'),
      unlisted: unlisted.map((other) => other.replace(FALLBACK, '')),
    }
  }

  // Many exposed modules ask the same of one library.
  const lists = new Map<string, Promise<ExportedNames>>()

  return {
    hasRecord,
    recordOf,
    bindingOf,
    namesOf: (id) => remember(lists, id, () => listNames(id)),
    starredModules: resolver.starredModules,

    isReassigned({ module: id, variable, unlisted }) {
      if (variable === '*') return false
      if (isCommonjs(modules.get(id)!)) {
        // Rollup's plugin has renamed `exports` by now.
        const file = resourceOf(id)?.file
        return read(id, laterExports, file && readSource(file)).has(variable)
      }
      return !unlisted && read(id, reassignedVariables).has(variable)
    },
  }
}

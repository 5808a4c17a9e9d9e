/** Puts questions about a bundler's modules to the export resolver. */
import { laterExports } from '../../../analysis/commonjs-exports.js'
import {
  createAsyncExportResolver,
  type Binding,
  type ExportedNames,
} from '../../../analysis/export-resolver.js'
import { readModuleRecord, type ModuleRecord } from '../../../analysis/module-record.js'
import { parse } from '../../../analysis/parse.js'
import { analyzeScopes, isReassigned, type Scopes } from '../../../analysis/scopes.js'
import { remember } from '../../../common/remember.js'
import { readSource } from '../../../common/source-text.js'
import { resourceOf } from '../module-ids.js'
import { nonScriptKind } from '../module-kinds.js'
import { isCommonjs, type GraphModule, type Resolver } from './graph-source.js'

export interface GraphExports {
  /** Nothing for a module whose exports cannot be listed. */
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

export function readExports(modules: ReadonlyMap<string, GraphModule>, targetOf: Resolver): GraphExports {
  const records = new Map<string, ModuleRecord>()
  const scopes = new Map<string, Scopes>()
  const assignedLater = new Map<string, Set<string>>()
  const treeOf = (id: string, code = modules.get(id)!.code()) => parse(code, resourceOf(id)?.file).program

  function recordOf(id: string): ModuleRecord | undefined {
    const module = modules.get(id)
    const resource = resourceOf(id)
    if (module?.format !== 'esm' || module.source || (resource && nonScriptKind(resource))) return undefined
    return module.exposed?.outline.record ?? remember(records, id, () => readModuleRecord(treeOf(id)))
  }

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

  return {
    recordOf,
    bindingOf,
    starredModules: resolver.starredModules,

    async namesOf(id) {
      const { names, unlisted } = await resolver.exportedNames(id)
      const hasStars = !!recordOf(id)?.starExports.length
      const found = await Promise.all(names.map((name) => hasStars && resolver.resolveExport(id, name)))
      return {
        names: names.filter((_, index) => found[index] !== 'ambiguous'),
        unlisted: unlisted.map((other) => other.replace(FALLBACK, '')),
      }
    },

    isReassigned({ module: id, variable, unlisted }) {
      if (variable === '*') return false
      if (isCommonjs(modules.get(id)!)) {
        // Rollup's plugin has renamed `exports` by now.
        const file = resourceOf(id)?.file
        return remember(assignedLater, id, () => laterExports(treeOf(id, file && readSource(file)))).has(
          variable,
        )
      }
      const declared =
        !unlisted && remember(scopes, id, () => analyzeScopes(treeOf(id))).topLevel.get(variable)
      return !!declared && isReassigned(declared)
    },
  }
}

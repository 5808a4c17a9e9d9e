/** The names that an import may take from a file of the folder or a module of the release. */
import { createExportResolver, type ExportEntries } from '../../analysis/export-resolver.js'
import { isRecord } from '../read/parse-json.js'
import { isCssModule } from '../read/scan-style.js'
import type { Target, Unit } from '../read/unit.js'
import type { AppModule } from '../release.js'
import type { FolderGraph } from './graph.js'

export interface Names {
  names: string[]
  /** There may be more. */
  open: boolean
}

const union = (all: Names[]): Names => ({
  names: all.flatMap(({ names }) => names),
  open: all.some(({ open }) => open),
})

const namesOfModule = ({ exports = [], type = 'esm', open, partial }: AppModule): Names => ({
  // A value that the build holds only in part has lost or renamed its other properties.
  names: type === 'esm' || (partial && type !== 'asset') ? exports : ['default', ...exports],
  open: !!open,
})

/** Without those that `export *` brings. */
function ownNames({ file, content, appModule, prepared }: Unit): Names {
  if (!content) return { names: [], open: true }
  if (content.kind === 'script')
    return { names: [...content.scan.exports.keys()], open: content.scan.commonjs }
  if (content.kind === 'asset') return { names: ['default'], open: false }
  if (content.kind === 'json')
    return { names: ['default', ...(isRecord(content.value) ? Object.keys(content.value) : [])], open: false }
  const isModule = prepared ? prepared.exports : isCssModule(file)
  const names = prepared?.exports ? Object.keys(prepared.exports) : content.scan.classes
  const local = { names: isModule ? ['default', ...names] : [], open: false }
  return appModule?.importable ? union([local, namesOfModule(appModule)]) : local
}

/** An exposed module has its original's names and its override's, but to that override it is the original alone. */
function partsOf({ unit, module }: Target, from: Unit, { units }: FolderGraph): (Unit | AppModule)[] {
  if (unit) return [unit]
  const override = units.get(module.path)
  return override?.original && override !== from ? [module, override] : [module]
}

function namesOfPart(start: Unit | AppModule, graph: FolderGraph): Names {
  const parts = new Map<string, Unit | AppModule>()
  const keyOf = (part: Unit | AppModule): string => {
    const key = 'id' in part ? `module ${part.path}` : `file ${part.file}`
    parts.set(key, part)
    return key
  }
  const starredBy = (unit: Unit): string[] => {
    const stars = unit.content?.kind === 'script' ? unit.content.scan.stars : []
    const edges = stars.length ? graph.edges.get(unit)!.filter(({ request }) => stars.includes(request!)) : []
    return edges.flatMap(({ target }) => partsOf(target, unit, graph)).map(keyOf)
  }
  let open = false
  const recordOf = (key: string): ExportEntries => {
    const part = parts.get(key)!
    const own = 'id' in part ? namesOfModule(part) : ownNames(part)
    open ||= own.open
    return {
      localExports: own.names.map((exported) => ({ exported })),
      indirectExports: [],
      starExports: 'id' in part ? [] : starredBy(part).map((request, statement) => ({ request, statement })),
    }
  }
  const { names } = createExportResolver({ recordOf, resolve: (key) => key }).exportedNames(keyOf(start))
  return { names, open }
}

export const namesOfUnit = (unit: Unit, graph: FolderGraph): Names => namesOfPart(unit, graph)

export const namesOf = (target: Target, from: Unit, graph: FolderGraph): Names =>
  union(partsOf(target, from, graph).map((part) => namesOfPart(part, graph)))

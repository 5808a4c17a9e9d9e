/** What Next.js does with code that no original shows, and a script would do otherwise with no error. */
import { mediaTypeOf } from '../../common/asset-types.js'
import { asWarning, errorAt, positionAt } from '../diagnostics.js'
import { comesWith } from '../emit/requirements.js'
import { locate, type Script } from '../read/transpile.js'
import type { Unit } from '../read/unit.js'
import type { Diagnostic } from '../types.js'
import { USE_PROJECT } from './differences.js'
import type { Edge, FolderGraph } from './graph.js'

function checkImport(
  unit: Unit,
  text: Script,
  { request, specifier, target }: Edge,
  graph: FolderGraph,
): Diagnostic[] {
  if (request?.kind !== 'import') return []
  const warn = (message: string): Diagnostic[] => [
    asWarning(errorAt('differs', unit.file, locate(text, request.start), message)),
  ]
  if (!unit.prepared && target.unit && mediaTypeOf(target.unit.file)?.startsWith('image/'))
    return warn(
      `"${specifier}" is a URL here, and Next.js would give an object with its size.\n${USE_PROJECT}.`,
    )

  const { module } = target
  if (module?.type !== 'style' || module.path.includes('?')) return []
  const roots = unit.original ? [unit] : [...graph.units.values()]
  if (roots.some(({ original }) => original && comesWith(original, module, undefined, graph.release)))
    return []
  return warn(
    `Next.js loads the rules of "${specifier}" only on the pages that use it, and this override may be on others.\n` +
      'Copy the stylesheet into the folder.',
  )
}

export function findNextFeatures(unit: Unit, text: Script, graph: FolderGraph): Diagnostic[] {
  if (!graph.release.manifest.bundled?.packages.next) return []
  const ofImports = graph.edges.get(unit)!.flatMap((edge) => checkImport(unit, text, edge, graph))
  const styledJsx = unit.prepared ? -1 : unit.source.search(/<style\s+(?:global\s+)?jsx\b/)
  if (styledJsx < 0) return ofImports
  const message = `This compiler does not scope styled-jsx, so these rules would apply to the whole page.\n${USE_PROJECT}.`
  return [...ofImports, asWarning(errorAt('differs', unit.file, positionAt(unit.source, styledJsx), message))]
}

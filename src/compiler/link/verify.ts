/** The checks that need the whole graph: imported names, and where `await` is allowed. */
import { asWarning, errorAt, MOST_PER_FILE, tooMany } from '../diagnostics.js'
import type { Edge, FolderGraph } from './graph.js'
import { sharedEntryFor } from './advice.js'
import { placeInFolder } from './toolchain.js'
import { suggest } from '../suggest.js'
import { isRecord } from '../read/parse-json.js'
import type { AppModule } from '../release.js'
import { isNamespace, type Target } from './resolve.js'
import { isCssModule } from '../read/scan-style.js'
import type { ImportedName } from '../read/script-scan.js'
import { locate, type Text } from '../read/transpile.js'
import type { Diagnostic } from '../types.js'
import type { Unit } from '../read/unit.js'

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

export function namesOfUnit(unit: Unit, graph: FolderGraph, seen = new Set<Unit>()): Names {
  const { content, appModule } = unit
  if (seen.has(unit)) return union([])
  seen.add(unit)
  if (!content) return { names: [], open: true }
  if (content.kind === 'asset') return { names: ['default'], open: false }
  if (content.kind === 'json')
    return { names: ['default', ...(isRecord(content.value) ? Object.keys(content.value) : [])], open: false }
  if (content.kind === 'style') {
    const isModule = unit.prepared ? unit.prepared.exports : isCssModule(unit.file)
    const names = unit.prepared?.exports ? Object.keys(unit.prepared.exports) : content.scan.classes
    const local = { names: isModule ? ['default', ...names] : [], open: false }
    return appModule?.importable ? union([local, namesOfModule(appModule)]) : local
  }
  const { exports, stars, commonjs } = content.scan
  const starred = union(
    graph.edges
      .get(unit)!
      .filter(({ request }) => stars.includes(request!))
      .map(({ target }) => namesOf(target, unit, graph, seen)),
  )
  return {
    names: [...exports.keys(), ...starred.names.filter((name) => name !== 'default')],
    open: commonjs || starred.open,
  }
}

function namesOf({ unit, module }: Target, from: Unit, graph: FolderGraph, seen?: Set<Unit>): Names {
  if (unit) return namesOfUnit(unit, graph, seen)
  const override = graph.units.get(module.path)
  const added = override?.original && override !== from ? [namesOfUnit(override, graph, seen)] : []
  return union([namesOfModule(module), ...added])
}

function verifyNames(
  unit: Unit,
  text: Text,
  { request, target, specifier }: Edge,
  graph: FolderGraph,
): Diagnostic[] {
  const warnings: Diagnostic[] = []
  const { release } = graph.release.manifest
  if (
    request?.whole &&
    request.kind !== 'url' &&
    target.module?.partial &&
    unit.original?.source !== unit.source
  ) {
    const message =
      `Release ${release} holds only these exports of "${specifier}": ${target.module.exports?.join(', ') || 'none'}.\n` +
      `Import them by name, or add "${sharedEntryFor(specifier, target.module, graph.release)}" to the plugin's \`shared\` option.`
    warnings.push(asWarning(errorAt('partial-module', unit.file, locate(text, request.start), message)))
  }
  // `require()` gives the value itself, which has members that are not exports, such as an array's `map`.
  const isValue = request?.kind === 'require' && !target.module?.partial && !isNamespace(target)
  if (!request?.names.length || isValue) return warnings
  const { names, open } = namesOf(target, unit, graph)
  const partial = target.module?.partial
  const isMissing = ({ name, use }: ImportedName): boolean =>
    // The build holds only the names that originals read.
    !open && !names.includes(name) && use !== 'probed' && !(use === 'unused' && partial)

  const errors = request.names
    .filter(isMissing)
    .slice(0, MOST_PER_FILE + 1)
    .map(({ name, start }) => {
      const choice = suggest(name, names, 8).join(', ')
      const message = partial
        ? `"${name}" from "${specifier}" is not in release ${release}.\n` +
          `Add "${sharedEntryFor(specifier, target.module!, graph.release)}" to the plugin's \`shared\` option and rebuild${choice && `, or import one of: ${choice}`}.`
        : `"${specifier}" has no export "${name}"${target.module ? ` in release ${release}` : ''}.\n` +
          (choice ? `Import one of: ${choice}.` : 'It exports nothing.')
      const diagnostic = errorAt('missing-export', unit.file, locate(text, start), message)
      // The original has the same fault, and its bundler let it pass.
      return target.module && unit.original?.source === unit.source ? asWarning(diagnostic) : diagnostic
    })
  return [...warnings, ...errors]
}

export const isAsyncEdge = ({ request, target }: Edge, async: Set<Unit>): boolean =>
  request?.kind === 'import' && (target.unit ? async.has(target.unit) : !!target.module.async)

/** The files that have top-level await, or import a module that does. */
export function findAsync({ edges }: FolderGraph): Set<Unit> {
  const async = new Set<Unit>()
  for (let size = -1; size < async.size;) {
    size = async.size
    for (const [unit, imports] of edges) {
      const awaits = unit.content?.kind === 'script' && unit.content.scan.awaits !== undefined
      if (awaits || imports.some((edge) => isAsyncEdge(edge, async))) async.add(unit)
    }
  }
  return async
}

/** Every diagnostic of a linked folder, in order of file and position. */
export function verify(graph: FolderGraph): Diagnostic[] {
  const diagnostics = [...graph.diagnostics]
  const async = findAsync(graph)
  for (const [unit, edges] of graph.edges) {
    if (unit.content?.kind !== 'script') continue
    const { text, scan } = unit.content
    const most = diagnostics.length + MOST_PER_FILE
    if (edges.some((edge) => diagnostics.push(...verifyNames(unit, text, edge, graph)) > most))
      diagnostics.push(tooMany(unit.file))
    if (!unit.original || unit.original.async || !async.has(unit)) continue
    const cause = edges.find((edge) => isAsyncEdge(edge, async))
    const what =
      scan.awaits === undefined ? `"${cause!.specifier}" has top-level await` : 'This is top-level await'
    const message =
      `${what}, but the app does not wait for "${unit.original.path}", whose original has none.\n` +
      'Await inside a function, and load such modules with import().'
    diagnostics.push(errorAt('async', unit.file, locate(text, scan.awaits ?? cause!.request!.start), message))
  }
  return diagnostics
    .flatMap((one) => placeInFolder(one, graph))
    .sort((a, b) => (a.file === b.file ? a.line - b.line || a.column - b.column : a.file < b.file ? -1 : 1))
}

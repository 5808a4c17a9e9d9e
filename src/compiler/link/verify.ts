/** The checks that need the whole graph: imported names, and where `await` is allowed. */
import { asWarning, errorAt, MOST_PER_FILE, tooMany } from '../diagnostics.js'
import { isAsyncEdge, type Edge, type FolderGraph } from './graph.js'
import { sharedEntryFor } from './advice.js'
import { placeInFolder } from './toolchain.js'
import { verifyPage } from './verify-page.js'
import { suggest } from '../suggest.js'
import { namesOf } from './exported-names.js'
import { isNamespace } from './resolve.js'
import type { ImportedName } from '../read/script-scan.js'
import { locate, type Text } from '../read/transpile.js'
import type { Diagnostic } from '../types.js'
import type { Content, Unit } from '../read/unit.js'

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
  const isCopy = !!target.unit?.prepared?.origin
  const isMissing = ({ name, use }: ImportedName): boolean =>
    // The build, and a copy, hold only the names that are read.
    !open && !names.includes(name) && use !== 'probed' && !(use === 'unused' && (partial || isCopy))

  const errors = request.names
    .filter(isMissing)
    .slice(0, MOST_PER_FILE + 1)
    .map(({ name, start }) => {
      const choice = suggest(name, names, 8).join(', ')
      const isTrimmed = names.some((other) => other.startsWith(`${name}.`))
      const fault = isTrimmed
        ? `is in release ${release} only member by member, as it was built with \`trim\``
        : `is not in release ${release}`
      const message = partial
        ? `"${name}" from "${specifier}" ${fault}.\n` +
          `Add "${sharedEntryFor(specifier, target.module!, graph.release)}" to the plugin's \`shared\` option and rebuild${choice && `, or ${choice.includes('.') ? 'use' : 'import'} one of: ${choice}`}.`
        : `"${specifier}" has no export "${name}"${target.module ? ` in release ${release}` : ''}.\n` +
          (choice ? `Import one of: ${choice}.` : 'It exports nothing.')
      const diagnostic = errorAt('missing-export', unit.file, locate(text, start), message)
      // The original has the same fault, and its bundler let it pass.
      return target.module && unit.original?.source === unit.source ? asWarning(diagnostic) : diagnostic
    })
  return [...warnings, ...errors]
}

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

function verifyCompositions(
  unit: Unit,
  { text, scan }: Content & { kind: 'style' },
  edges: Edge[],
): Diagnostic[] {
  return scan.compositions.slice(0, MOST_PER_FILE).flatMap(({ names, from, start }) => {
    const { content } =
      (from === undefined ? unit : edges.find(({ specifier }) => specifier === from)?.target.unit) ?? {}
    const missing =
      content?.kind === 'style' &&
      !unit.appModule?.importable &&
      names.find((name) => !content.scan.classes.includes(name))
    if (!missing) return []
    const message = `${from ?? 'This file'} has no class "${missing}" to compose.\nFor a global class, add "from global".`
    return errorAt('missing-export', unit.file, locate(text, start), message)
  })
}

/** Every diagnostic of a linked folder, in order of file and position. */
export function verify(graph: FolderGraph): Diagnostic[] {
  const diagnostics = [...graph.diagnostics, ...verifyPage(graph)]
  const async = findAsync(graph)
  for (const [unit, edges] of graph.edges) {
    if (unit.content?.kind === 'style') diagnostics.push(...verifyCompositions(unit, unit.content, edges))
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

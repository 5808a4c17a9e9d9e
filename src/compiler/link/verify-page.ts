/** The checks of what a script would do to a page that no error there would show. */
import { findState } from '../../analysis/shared-state.js'
import { readModuleRecord } from '../../analysis/module-record.js'
import type { Program } from '../../analysis/syntax-tree.js'
import { asWarning, errorAt, START } from '../diagnostics.js'
import { namesToRequire } from '../emit/emit-module.js'
import { comesWith, findPreloads } from '../emit/requirements.js'
import { toAppPath } from '../paths.js'
import { readJsonFile } from '../read/json-file.js'
import { isRecord } from '../read/parse-json.js'
import { locate, type Text } from '../read/transpile.js'
import type { Unit } from '../read/unit.js'
import { describeDropped, droppedKeys, MERGE_KEY } from '../script-host/merge-patch.js'
import { splitExports, type ForkState } from '../script-host/split-state.js'
import type { Diagnostic } from '../types.js'
import { beatenRules } from './beaten-rules.js'
import type { FolderGraph } from './graph.js'

export const isWrapper = (unit: Unit, { edges }: FolderGraph): boolean =>
  !!unit.original &&
  edges
    .get(unit)!
    .some(
      ({ request, target, isOwnNamespace }) =>
        target.module === unit.original && !isOwnNamespace && request?.kind !== 'dynamic',
    )

/** Nothing for a file that makes no state, or whose author has both copies in view, as it imports the original. */
export function forkStateOf(unit: Unit, graph: FolderGraph): ForkState | undefined {
  const { content, original } = unit
  if (!original || content?.kind !== 'script' || content.scan.commonjs || isWrapper(unit, graph))
    return undefined
  const program = content.text.program as unknown as Program
  const stateful = [...new Set(Object.values(findState(program, readModuleRecord(program))).flat())]
  return stateful.length > 0 ? { exports: [...content.scan.exports.keys()], stateful } : undefined
}

function verifyState(unit: Unit, graph: FolderGraph): Diagnostic[] {
  const shared = Object.entries(unit.original?.sharedState ?? {})
  const state = shared.length > 0 && forkStateOf(unit, graph)
  if (!state) return []
  return shared.flatMap(([variable, sharing]) => {
    const names = splitExports(state, sharing).map((name) => `"${name}"`)
    const message =
      `This file does not export ${names.join(', ')}, so the app would take that from the original, which has a "${variable}" of its own.\n` +
      'Run `upgrade` if the release has added it, or else add it to this file.'
    return names.length > 0 ? errorAt('split-state', unit.file, START, message) : []
  })
}

function verifyJson({ file, original, forkedFrom }: Unit, value: unknown): Diagnostic[] {
  if (!original || !isRecord(value)) return []
  if (MERGE_KEY in value) {
    const message = `"${MERGE_KEY}" must be true or false.\nWith true, this file is merged into the original at every depth.`
    return typeof value[MERGE_KEY] === 'boolean' ? [] : [errorAt('syntax', file, START, message)]
  }
  // Without the original's text, the script finds them on the page.
  const source = original.source ?? forkedFrom
  const dropped = source === undefined ? [] : droppedKeys(readJsonFile(source, file).value, value)
  return dropped.length > 0
    ? [asWarning(errorAt('dropped-keys', file, START, `This file ${describeDropped(dropped)}`))]
    : []
}

const hasClassNames = ({ file, prepared }: Unit): boolean =>
  prepared ? !!prepared.exports : /\.module\.\w+$/.test(file)

/** Only a CSS module's class names tell where its rules are on the page. */
export const takesPlaceInCascade = (unit: Unit): boolean =>
  !!unit.appModule?.importable && hasClassNames(unit)

const someOf = (items: string[], separator: string): string =>
  [...items.slice(0, 5), ...(items.length > 5 ? [`and ${items.length - 5} more`] : [])].join(separator)

function verifyStyle(unit: Unit, { code }: Text, { release }: FolderGraph): Diagnostic[] {
  if (unit.prepared?.partOf || hasClassNames(unit)) return []
  const { cascade = [] } = release.manifest
  // On Vite, a stylesheet that nothing exposed imports is no module.
  const path = unit.appModule?.file ?? toAppPath(unit.file)
  const original = cascade.find(({ file }) => file === path)
  if (!original && !unit.appModule) return []
  const beaten =
    original &&
    beatenRules(code, original, cascade).map(
      ({ file, selectors }) => `${selectors ? someOf(selectors, ', ') : 'any'} in "${file}"`,
    )
  if (beaten?.length === 0) return []
  const named = beaten ? `: ${someOf(beaten, '; ')}` : ''
  const message =
    `These rules come after all of the app's, and not where "${path}" is. So they beat the rules of equal weight that follow it there${named}.\n` +
    'Keep only the rules that you change, in a file of another name.'
  return [asWarning(errorAt('cascade', unit.file, START, message))]
}

/** A script waits for the lazy chunks that it imports from, and an app that does not wait for it starts meanwhile. */
function verifyLazyImports(graph: FolderGraph): Diagnostic[] {
  const { lazy = [] } = graph.release.manifest
  const first =
    lazy.length > 0 &&
    [...graph.units.values()].find(({ original }) => original && !lazy.includes(original.path))
  if (!first) return []
  const awaited = new Set(findPreloads(graph).map(([id]) => id))
  return [...graph.edges].flatMap(([unit, edges]) =>
    edges.flatMap((edge) => {
      const { request, specifier } = edge
      const { module } = edge.target
      if (request?.kind !== 'import' || !module || !awaited.has(module.id) || !lazy.includes(module.path))
        return []
      if (unit.original && comesWith(unit.original, module, namesToRequire(edge), graph.release)) return []
      const message =
        `"${specifier}" is in a lazy chunk, which the script must fetch first. Even if it loads before the bundle, the app then starts with the original of "${first.original!.path}".\n` +
        'Load it with import(), or start the app after `loadOverrides`.'
      return asWarning(
        errorAt(
          'lazy-import',
          unit.file,
          locate((unit.content as { text: Text }).text, request.start),
          message,
        ),
      )
    }),
  )
}

export function verifyPage(graph: FolderGraph): Diagnostic[] {
  const ofUnits = [...graph.edges.keys()].flatMap((unit) => {
    if (unit.content?.kind === 'json') return verifyJson(unit, unit.content.value)
    return unit.content?.kind === 'style'
      ? verifyStyle(unit, unit.content.text, graph)
      : verifyState(unit, graph)
  })
  const isWhole = [...graph.edges.keys()].every(({ content }) => content)
  return [...ofUnits, ...(isWhole ? verifyLazyImports(graph) : [])]
}

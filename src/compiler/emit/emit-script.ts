/** Puts a linked folder together as one script and its source map. */
import remapping from '@jridgewell/remapping'
import { encodedMap, FlattenMap, type SectionedSourceMapInput } from '@jridgewell/trace-mapping'
import type MagicString from 'magic-string'
import { componentsFor, hasComponents, ownNamesOf, signatureOfFork } from './emit-components.js'
import { emitHost, layerCode, type UnitSettings } from './emit-host.js'
import { emitJson } from './emit-json.js'
import { addLoopGuards } from './emit-loop-guards.js'
import { canPause, emitModule, readsMembers } from './emit-module.js'
import { cascade, classLists, emitComposed, emitStyle, scopedName } from './emit-styles.js'
import { escapeScript } from './escape-script.js'
import { fingerprint } from '../fingerprint.js'
import type { FolderGraph } from '../link/graph.js'
import { reach } from './reach.js'
import { findFollowed, findNeeds, findPreloads } from './requirements.js'
import { libraryOf, rowsFor } from './rows.js'
import { findImporters } from './unlisted.js'
import type { UnitData } from '../script-host/script-data.js'
import type { Text } from '../read/transpile.js'
import type { CompileOptions, SourceMap } from '../types.js'
import type { Unit } from '../read/unit.js'
import { forkStateOf, isWrapper, takesPlaceInCascade } from '../link/verify-page.js'
import { findAsync } from '../link/verify.js'

const quote = JSON.stringify

interface Piece {
  head: string
  body?: MagicString
  /** `body` as text. */
  code: string
  tail: string
  /** The name of the `Scope`. */
  scope: string
}

function emitUnit(
  unit: Unit,
  graph: FolderGraph,
  async: Set<Unit>,
  assetUrls: Map<Unit, string>,
  guardLoops: boolean,
): Piece {
  const content = unit.content!
  if (content.kind === 'script') {
    const emitted = emitModule(
      unit,
      graph.edges.get(unit)!,
      async,
      findFollowed(unit, graph),
      graph.release.manifest.framework,
    )
    if (guardLoops) addLoopGuards(unit.file, content.text.program, emitted.body, emitted.scope)
    return { ...emitted, code: emitted.body.toString() }
  }
  let code: string
  if (content.kind === 'style') {
    const names = Object.fromEntries(
      content.scan.classes.map((name) => [name, scopedName(unit, name, graph)]),
    )
    code = `$o.classes(${quote(names)}${unit.appModule?.importable ? `, ${quote(unit.appModule.id)}` : ''})`
    code += emitComposed(classLists(unit, content.scan.classes, graph), content.scan.classes)
  } else if (content.kind === 'asset') {
    code = `$o.module.exports = $o.asset(${quote(assetUrls.get(unit))})`
  } else {
    code = emitJson(unit, content)
  }
  return { head: 'function ($o) { ', code, tail: ' }', scope: '$o' }
}

/** Generated code always writes `<scope>.<member>`. Text in JSON that looks so costs only bytes. */
const scopeNamesOf = ({ head, code, tail, scope }: Piece): string[] =>
  (head + code + tail)
    .split(`${scope}.`)
    .slice(1)
    .map((rest) => /^\w*/.exec(rest)![0])

function formatFor({ original, content }: Unit): UnitData['as'] {
  if (!original) return undefined
  const isEsm = content!.kind === 'script' && !content!.scan.commonjs
  if ((original.type ?? 'esm') === 'esm') return isEsm ? undefined : 'esm'
  // CommonJS that was compiled from an ES module is imported as one.
  const compiled =
    original.type === 'commonjs' && original.exports?.some((name) => /^(?:default|__esModule)$/.test(name))
  return isEsm && !compiled ? 'commonjs' : undefined
}

/** What lets a script tell, from an error's stack, which override it came from. */
function startFields(unit: Unit, graph: FolderGraph): string {
  const helpers = reach(unit, graph, ({ target }) => target.unit).filter(
    ({ original, content }) => !original && content?.kind === 'script',
  )
  return `helpers: ${quote(unit.original ? helpers.map(({ file }) => file) : [])}, start: Error(), `
}

export const mapOf = (edits: MagicString): object =>
  edits.generateDecodedMap({ hires: 'boundary', source: 'step' })

export function compose(maps: unknown[]): SourceMap {
  const { names, mappings, sources, sourcesContent } = remapping(maps as never, () => null)
  return { version: 3, sources, sourcesContent, names, mappings } as SourceMap
}

function unitMap(unit: Unit, body: MagicString): SourceMap {
  const { maps } = (unit.content as { text: Text }).text
  const map = compose([mapOf(body), ...maps.map((step) => step())])
  const sources = map.sources.map(() => `overrides:///${unit.prepared?.partOf ?? unit.file}`)
  return { ...map, sources, sourcesContent: sources.map(() => unit.source) }
}

export function emitScript(
  graph: FolderGraph,
  assetUrls: Map<Unit, string>,
  { name = 'overrides', sourceMap: withMap = true, stack = false, guardLoops = false }: CompileOptions,
): { script: string; map?: SourceMap; styles: string[] } {
  const { namespace, release, framework, live } = graph.release.manifest
  const async = findAsync(graph)
  const imported = new Set(
    [...graph.edges.values()].flat().flatMap((edge) => (edge.request ? edge.target.unit : [])),
  )
  const units = [...graph.units.values()].filter((unit) => unit.original ?? imported.has(unit))
  const pieces = new Map(units.map((unit) => [unit, emitUnit(unit, graph, async, assetUrls, guardLoops)]))
  const hashes = new Map([...pieces].map(([unit, { head, code }]) => [unit, fingerprint(head + code)]))
  const versionOf = (unit: Unit): string =>
    fingerprint(
      reach(unit, graph, ({ target }) => target.unit ?? graph.units.get(target.module.path))
        .map((other) => hashes.get(other))
        .join(),
    )
  const settingsOf = (unit: Unit): UnitSettings => ({
    version: versionOf(unit),
    file: unit.original && unit.file,
    as: formatFor(unit),
    canPause: canPause(unit),
    isAsset: unit.original?.replaceable,
    isWrapper: isWrapper(unit, graph),
    state: forkStateOf(unit, graph),
    hasComponents: hasComponents(unit, framework),
    ownNames: framework && isWrapper(unit, graph) ? ownNamesOf(unit) : undefined,
    signature: framework === 'vue' ? signatureOfFork(unit, graph) : undefined,
  })
  const settings = new Map(units.map((unit) => [unit, settingsOf(unit)]))
  const overrides = units.filter((unit) => unit.original)

  let script = ''
  let line = 0
  const sections: { offset: { line: number; column: number }; map: SourceMap }[] = []
  const write = (text: string): void => {
    script += text
    line += text.split(/\r\n|[\n\r\u2028\u2029]/).length - 1
  }
  const writeUnits = (key: string, list: Unit[]): void => {
    write(`${key}: {\n`)
    for (const unit of list) {
      const { head, body, code, tail } = pieces.get(unit)!
      const fields = Object.entries(settings.get(unit)!)
        .map(([field, value]) => (value ? `${field}: ${quote(value)}, ` : ''))
        .join('')
      write(
        `${quote(unit.original?.id ?? unit.file)}: { ${fields}${framework ? startFields(unit, graph) : ''}run: ${head}`,
      )
      if (body && withMap) sections.push({ offset: { line, column: 0 }, map: unitMap(unit, body) })
      write(`${code}${tail}${framework ? ', end: Error()' : ''} },\n`)
    }
    write('},\n')
  }

  const sheets = cascade(graph)
  const styles = sheets.map((unit) => emitStyle(unit, graph, assetUrls))
  const stylePlaces = sheets.map((unit) => (takesPlaceInCascade(unit) ? unit.appModule!.id : null))
  const importers = findImporters(graph)
  const library = libraryOf(graph.release)
  const components = library && componentsFor(overrides, library)
  const data = {
    namespace,
    release,
    name,
    needs: findNeeds(graph),
    ...(importers.length > 0 && { importers }),
    ...(live && { rows: rowsFor(graph, components && library) }),
    ...(components && { components }),
    preload: findPreloads(graph),
    styles,
    stylePlaces,
  }
  const host = emitHost({
    ...data,
    overrides: overrides.map((unit) => settings.get(unit)!),
    scopeNames: [...pieces.values()].flatMap(scopeNamesOf),
    readsMembers: [...graph.edges.values()].flat().some(readsMembers),
    stack,
    framework,
  })
  write(`;${host}({\n`)
  for (const [key, value] of Object.entries(data)) write(`${key}: ${quote(value)},\n`)
  if (components) write(`layer: () => ${layerCode(framework === 'vue' ? 'vue' : 'react')},\n`)
  writeUnits('overrides', overrides)
  writeUnits(
    'helpers',
    units.filter((unit) => !unit.original),
  )
  write('});\n')

  const escaped = escapeScript(script)
  const joined = withMap && encodedMap(new FlattenMap({ version: 3, sections } as SectionedSourceMapInput))
  return {
    script: escaped?.toString() ?? script,
    map: joined ? compose(escaped ? [mapOf(escaped), joined] : [joined]) : undefined,
    styles: sheets.map(({ file }) => file),
  }
}

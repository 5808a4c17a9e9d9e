/** Follows exposed exports out into unexposed modules: through barrels, and into top-level copies. */
import { readSource } from '../common/source-text.js'
import { SCRIPT_EXTENSION } from '../ids/logical-path.js'
import { readRequests, type Request } from './dependencies.js'
import { createExportResolver, type ExportEntries, type ModuleHost } from './export-resolver.js'
import { loadTimeReads, type LoadTimeRead } from './load-time-reads.js'
import { emptyRecord, readModuleRecord, type ModuleRecord } from './module-record.js'
import type { Outline } from './outline.js'
import { parse } from './parse.js'
import type { Readings } from './readings.js'

/** Modules are known by a key of the adapter's choosing. */
export interface ImporterGraph {
  importers(key: string): Iterable<{ key: string; request: string }>
  /** Absolute. */
  file(key: string): string | undefined
  /** The JavaScript that the bundler made of it. */
  code(key: string): string | undefined
}

export interface Copy {
  importer: string
  file: string
  line: number
  column: number
  name: string
  exposed: string
  use?: LoadTimeRead['use']
  /** The user has accepted it with a comment. */
  silenced: boolean
}

/** As a host, it knows the unexposed importers, and their requests that lead to exposed modules. */
export interface Importers extends ModuleHost {
  /** The exposed modules that an export comes from, or any of a module's exports if none is named. */
  origins(key: string, name?: string): string[]
  copies(skip: (key: string, file: string) => boolean): Copy[]
  /**
   * Each module that leads to exposed ones, with names that an unexposed module uses of it. No list means any, which
   * holds too for one that neither such a module nor, by `isImported`, an exposed one imports.
   */
  takings(isImported: (key: string) => boolean): [key: string, names: string[] | undefined][]
}

export const NO_IMPORTERS: Importers = {
  recordOf: () => undefined,
  resolve: () => undefined,
  origins: () => [],
  copies: () => [],
  takings: () => [],
}

interface Reading {
  record: ModuleRecord
  reads: LoadTimeRead[]
  requests: Request[]
}

interface Importer extends Reading {
  file: string
  /** The text that was read. */
  text: string
  /** The file's text, when that is not what was read. */
  uncompiled?: string
  /** Only the requests that lead to exposed modules. */
  targets: Map<string, string>
}

const SILENCER = 'overrides-ignore'

/** Nothing if the code does not parse. */
export function readImporterText(code: string, file: string): Reading | undefined {
  const parsed = parse(code, file)
  if (parsed.errors.length > 0) return undefined
  const record = readModuleRecord(parsed.program)
  return {
    record,
    reads: loadTimeReads(parsed.program, record),
    requests: readRequests(code, parsed, record),
  }
}

export function readImporter(
  key: string,
  graph: Omit<ImporterGraph, 'importers'>,
  readings: Readings,
): Importer | undefined {
  const file = graph.file(key)
  if (!file) return undefined
  const attempt = (text: string | undefined, name: string): Importer | undefined => {
    if (text === undefined) return undefined
    const reading = readings.of(`importer ${name} ${key}`, text, () => readImporterText(text, name))
    return reading && { ...reading, file, text, targets: new Map() }
  }
  // The file as written gives true line numbers.
  const source = readSource(file)
  const direct = SCRIPT_EXTENSION.test(file) ? attempt(source, file) : undefined
  if (direct) return direct
  const compiled = attempt(graph.code(key), 'compiled.js')
  return compiled && { ...compiled, uncompiled: source }
}

function placeOf({ text, uncompiled }: Importer, start: number): Pick<Copy, 'line' | 'column' | 'silenced'> {
  const before = text.slice(0, start).split('\n')
  const line = before.at(-1)! + text.slice(start).split('\n', 1)[0]!
  const above = before.at(-2)?.trim() ?? ''
  const silenced = line.includes(SILENCER) || (above.startsWith('/') && above.includes(SILENCER))
  if (uncompiled === undefined) return { line: before.length, column: before.at(-1)!.length + 1, silenced }
  // Where the line stands in the file, if the compiler left it as it was.
  const squeeze = (code: string): string => code.replace(/[\s;'"]/g, '')
  const index = uncompiled.split('\n').findIndex((other) => squeeze(other).includes(squeeze(line)))
  return { line: index + 1 || 1, column: 1, silenced }
}

/** The names that a module takes for its own use from a static request. With `null`, it only passes names on. */
export function namesTaken(record: ModuleRecord, request: string): string[] | undefined | null {
  const isFrom = (entry: { request: string }): boolean => entry.request === request
  const names = record.imports.filter(isFrom).map(({ imported }) => imported)
  if (!names.length && (record.indirectExports.some(isFrom) || record.starExports.some(isFrom))) return null
  return names.every((name) => name !== undefined) ? names : undefined
}

/** The entries of a module that is taken to declare these names, so that resolving ends at it. */
export const declaring = (names: string[]): ExportEntries => ({
  ...emptyRecord(),
  localExports: names.map((name) => ({ exported: name, local: name })),
})

export function traceImporters(
  exposed: ReadonlyMap<string, { outline: Outline }>,
  graph: ImporterGraph,
  readings: Readings,
): Importers {
  const importers = new Map<string, Importer | undefined>()
  const passedOn = ({ record, targets }: Importer): string[] =>
    [...record.indirectExports, ...record.starExports].flatMap(({ request }) => targets.get(request) ?? [])

  const carriers = new Set(exposed.keys())
  /** Those whose users are not all known. */
  const unaccounted = new Set<string>()
  /** Those that no unexposed module imports. */
  const roots = new Set<string>()
  for (const carrier of carriers) {
    const users = [...graph.importers(carrier)]
    if (users.every(({ key }) => exposed.has(key))) roots.add(carrier)
    for (const { key, request } of users) {
      if (exposed.has(key)) continue
      if (!importers.has(key)) importers.set(key, readImporter(key, graph, readings))
      const importer = importers.get(key)
      if (!importer || (importer.targets.get(request) ?? carrier) !== carrier) unaccounted.add(carrier)
      if (!importer || importer.targets.has(request)) continue
      importer.targets.set(request, carrier)
      if (!carriers.has(key) && passedOn(importer).length > 0) carriers.add(key)
    }
  }

  const host: ModuleHost = {
    recordOf: (key) => importers.get(key)?.record,
    resolve: (request, key) => importers.get(key)?.targets.get(request),
  }
  const resolver = createExportResolver({
    ...host,
    recordOf(key) {
      const outline = exposed.get(key)?.outline
      return !outline ? host.recordOf(key) : outline.open ? undefined : declaring(outline.exports)
    },
  })

  function origins(key: string, name?: string): string[] {
    if (!carriers.has(key)) return []
    const binding = name === undefined || exposed.has(key) ? 'ambiguous' : resolver.resolveExport(key, name)
    if (binding === 'ambiguous') {
      const reached = new Set([key])
      for (const other of reached)
        if (importers.get(other)) for (const target of passedOn(importers.get(other)!)) reached.add(target)
      return [...reached].filter((other) => exposed.has(other))
    }
    if (!binding?.name) return binding ? origins(binding.module) : []
    // A name that no module lists may come from any of those whose names are not all known.
    const guesses = binding.through.flatMap((step) => {
      const { names, unlisted } = resolver.exportedNames(step.module)
      return binding.unlisted && !names.includes(step.name) ? unlisted : []
    })
    const lists = (other: string): boolean => !!exposed.get(other)?.outline.exports.includes(binding.name!)
    const candidates = guesses.some(lists) ? guesses.filter(lists) : [binding.module, ...guesses]
    return [...new Set(candidates)].filter((other) => exposed.has(other))
  }

  const copies: Importers['copies'] = (skip) =>
    [...importers].flatMap(([key, importer]) => {
      if (!importer || skip(key, importer.file)) return []
      return importer.reads.flatMap(({ request, name, start, use }): Copy[] => {
        const target = importer.targets.get(request)
        const [origin] = target ? origins(target, name === '*' ? undefined : name) : []
        if (!origin) return []
        return [
          { importer: key, file: importer.file, ...placeOf(importer, start), name, exposed: origin, use },
        ]
      })
    })

  function takings(isImported: (key: string) => boolean): ReturnType<Importers['takings']> {
    const open = [...unaccounted, ...[...roots].filter((key) => !isImported(key))]
    const taken: ReturnType<Importers['takings']> = open.map((key) => [key, undefined])
    for (const importer of importers.values()) {
      for (const [request, target] of importer?.targets ?? []) {
        const kinds = importer!.requests.filter((other) => other.request === request).map(({ kind }) => kind)
        const names = String(kinds) === 'static' ? namesTaken(importer!.record, request) : undefined
        if (names !== null) taken.push([target, names])
      }
    }
    return taken
  }

  return { ...host, origins, copies, takings }
}

/** Follows exposed exports out into unexposed modules: through barrels, and into top-level copies. */
import { SCRIPT_EXTENSION } from '../ids/logical-path.js'
import { readImporterFacts, type ImporterFacts } from './importer-facts.js'
import type { ModuleFacts } from './module-facts.js'
import { readSource } from '../common/source-text.js'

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
  silenced: boolean
}

export interface Importers {
  /** The exposed modules that an export comes from, or any of a module's exports if none is named. */
  origins(key: string, name?: string): string[]
  copies(skip: (key: string, file: string) => boolean): Copy[]
}

interface Importer {
  file: string
  facts: ImporterFacts
  /** The file's text, when `facts` are not of that text. */
  uncompiled?: string
  compiled: string
  /** Only the requests that lead to exposed modules. */
  targets: Map<string, string>
}

/** Parses that outlive one build, by module key. */
export type ImporterCache = Map<string, { text: string; facts: ImporterFacts | undefined }>

function readImporter(key: string, graph: ImporterGraph, cache: ImporterCache): Importer | undefined {
  const file = graph.file(key)
  if (!file) return undefined
  const attempt = (text: string | undefined, name: string): Importer | undefined => {
    if (text === undefined) return undefined
    const slot = `${name} ${key}`
    if (cache.get(slot)?.text !== text) cache.set(slot, { text, facts: readImporterFacts(text, name) })
    const { facts } = cache.get(slot)!
    return facts && { file, facts, compiled: text, targets: new Map() }
  }
  // The file as written gives true line numbers.
  const source = readSource(file)
  const direct = SCRIPT_EXTENSION.test(file) ? attempt(source, file) : undefined
  if (direct) return direct
  const compiled = attempt(graph.code(key), 'compiled.js')
  return compiled && { ...compiled, uncompiled: source }
}

/** Where a line of compiled code stands in the file, if the compiler left it as it was. */
function lineInFile({ compiled, uncompiled }: Importer, line: number): number {
  if (uncompiled === undefined) return line
  const squeeze = (text: string): string => text.replace(/[\s;'"]/g, '')
  const wanted = squeeze(compiled.split('\n')[line - 1]!)
  return uncompiled.split('\n').findIndex((text) => squeeze(text).includes(wanted)) + 1 || 1
}

export function traceImporters(
  exposed: ReadonlyMap<string, { facts: ModuleFacts }>,
  graph: ImporterGraph,
  cache: ImporterCache,
): Importers {
  const importers = new Map<string, Importer | undefined>()
  const carriers = new Set(exposed.keys())
  for (const carrier of carriers) {
    for (const { key, request } of graph.importers(carrier)) {
      if (exposed.has(key)) continue
      if (!importers.has(key)) importers.set(key, readImporter(key, graph, cache))
      const importer = importers.get(key)
      if (!importer || importer.targets.has(request)) continue
      importer.targets.set(request, carrier)
      if (importer.facts.reexports.some((reexport) => reexport.request === request)) carriers.add(key)
    }
  }

  function origins(key: string, name?: string, seen = new Set<string>()): string[] {
    if (exposed.has(key)) return [key]
    const importer = importers.get(key)
    if (!importer || seen.has(`${name} ${key}`)) return []
    seen.add(`${name} ${key}`)
    const { reexports } = importer.facts
    const named = reexports.filter(({ exported }) => exported !== undefined && exported === name)
    const candidates =
      name === undefined
        ? reexports
        : named.length > 0
          ? named
          : reexports.filter(({ exported }) => !exported)
    return candidates.flatMap(({ request, imported, exported }) => {
      const target = importer.targets.get(request)
      if (!target) return []
      if (exported !== undefined || name === undefined) return origins(target, imported, seen)
      const facts = exposed.get(target)?.facts
      const passes = name !== 'default' && (!facts || facts.open || facts.exports.includes(name))
      return passes ? origins(target, name, seen) : []
    })
  }

  const copies: Importers['copies'] = (skip) =>
    [...importers].flatMap(([key, importer]) => {
      if (!importer || skip(key, importer.file)) return []
      return importer.facts.reads().flatMap(({ request, name, line, column, silenced }): Copy[] => {
        const target = importer.targets.get(request)
        const [origin] = target ? origins(target, name === '*' ? undefined : name) : []
        if (!origin) return []
        const place = {
          line: lineInFile(importer, line),
          column: importer.uncompiled === undefined ? column : 1,
        }
        return [{ importer: key, file: importer.file, ...place, name, exposed: origin, silenced }]
      })
    })

  return { origins: (key, name) => origins(key, name), copies }
}

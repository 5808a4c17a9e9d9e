/** What the `cost` command asks of a build that it starts, and what that build writes down for it. */
import { mkdtempSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import type * as TraceMapping from '@jridgewell/trace-mapping'
import { onFirstUse } from '../common/on-first-use.js'
import { createLocator } from '../ids/locate.js'
import { listOf } from '../options/patterns.js'
import type { Options } from '../options/options.js'
import { MANIFEST_NAME, hidesManifest } from '../options/resolve-options.js'
import { readHiddenManifest } from './hidden-file.js'

const traceMapping = onFirstUse<typeof TraceMapping>('@jridgewell/trace-mapping')

/** The environment variable that holds a `MeasureRequest`, as JSON. */
export const MEASURE_VARIABLE = 'UNPLUGIN_OVERRIDES_MEASURE'
export const MEASUREMENT_FILE = 'measurement.json'

export interface MeasureRequest {
  /** Each build makes a folder in this one. */
  folder: string
  /** The plugin only measures, and leaves the build as it is. */
  isBaseline: boolean
}

/** Gzipped bytes. */
export interface Size {
  first: number
  total: number
}

/** Files are named as a manifest's modules name theirs. */
export interface Measurement {
  /** By file. What comes from no file, such as the runtime, is under the empty name. */
  sizes: Record<string, Size>
  /** The same in minified characters. */
  lengths: Record<string, Size>
  /** The files that each file imports. */
  imports: Record<string, string[]>
  /** The specifiers in the `shared` option. */
  shared: string[]
  /** The manifest's text. */
  manifest?: string
}

export interface OutputScript {
  code: string
  /** A page loads it before the app starts. */
  isInitial: boolean
  map?: { sources: (string | null)[]; mappings: string }
}

export interface MeasuredBuild {
  context: string
  scripts: OutputScript[]
  /** The absolute file behind one of a script's sources, if there is one. */
  fileOf(source: string, script: OutputScript): string | undefined
  /** Absolute files. */
  imports: [importer: string, imported: string][]
  manifest?: string
}

export function measureRequest(): MeasureRequest | undefined {
  const text = process.env[MEASURE_VARIABLE]
  return text ? JSON.parse(text) : undefined
}

/** How many of a script's characters come from each source of its map, by index. */
function charactersBySource({ code, map }: OutputScript): number[] {
  const counts = map!.sources.map(() => 0)
  const { TraceMap, decodedMappings } = traceMapping()
  const lines = code.split('\n')
  decodedMappings(new TraceMap({ version: 3, names: [], sources: [], mappings: map!.mappings })).forEach(
    (segments, line) =>
      segments.forEach(([column, source], index) => {
        const end = segments[index + 1]?.[0] ?? lines[line]?.length ?? column
        if (source !== undefined) counts[source]! += end - column
      }),
  )
  return counts
}

/** A script is compressed as a whole, so each file gets its share of that by its minified length. */
export function writeMeasurement(
  { folder, isBaseline }: MeasureRequest,
  build: MeasuredBuild,
  options: Options,
): void {
  const locator = createLocator(build.context)
  const nameOf = (file: string | undefined): string => (file ? locator.locate(file).file : '')
  const shared = [...listOf(options.shared), ...listOf(options.lazyShared)].filter(
    (item) => typeof item === 'string',
  )
  const isHidden = hidesManifest(options) && !isBaseline
  const manifest = isHidden ? readHiddenManifest(build.context, MANIFEST_NAME) : build.manifest
  const measurement: Measurement = { sizes: {}, lengths: {}, imports: {}, shared, manifest }

  for (const script of build.scripts) {
    const ratio = gzipSync(script.code, { level: 9 }).length / (script.code.length || 1)
    function add(name: string, characters: number): void {
      for (const [byFile, amount] of [
        [measurement.sizes, characters * ratio],
        [measurement.lengths, characters],
      ] as const) {
        const size = (byFile[name] ??= { first: 0, total: 0 })
        size.total += amount
        if (script.isInitial) size.first += amount
      }
    }
    const counts = script.map ? charactersBySource(script) : []
    counts.forEach((count, index) =>
      add(nameOf(build.fileOf(script.map!.sources[index] ?? '', script)), count),
    )
    add(
      '',
      counts.reduce((rest, count) => rest - count, script.code.length),
    )
  }
  for (const [importer, imported] of build.imports)
    (measurement.imports[nameOf(importer)] ??= []).push(nameOf(imported))
  writeFileSync(join(mkdtempSync(join(folder, 'build-')), MEASUREMENT_FILE), JSON.stringify(measurement))
}

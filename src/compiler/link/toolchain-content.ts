/** Reads a file that a project's toolchain has already turned into plain JavaScript or CSS. */
import { TraceMap, type SourceMapInput } from '@jridgewell/trace-mapping'
import { readJsonFile } from '../read/json-file.js'
import { constantsFor } from '../read/inheritance.js'
import type { AppModule, Release } from '../release.js'
import { scanScript } from '../read/scan-script.js'
import { scanStyle, type StylePart } from '../read/scan-style.js'
import { transpile, type Text } from '../read/transpile.js'
import type { Content, Unit } from '../read/unit.js'
import type { PreparedFile } from '../types.js'

type Made = Pick<PreparedFile, 'code' | 'map'>

function textOf(file: string, { code, map }: Made): Text {
  let traced: TraceMap | undefined
  return { file, code, maps: map ? [() => (traced ??= new TraceMap(map as SourceMapInput))] : [] }
}

export function readPreparedScript(
  file: string,
  made: Made,
  constants: Record<string, string>,
  appModule?: AppModule,
): Content & { kind: 'script' } {
  const isCommonjs = appModule?.type === 'commonjs'
  const jsx = { runtime: 'automatic', importSource: 'react' } as const
  const text = transpile(textOf(file, made), jsx, { mayBeCommonjs: isCommonjs })
  return { kind: 'script', text, scan: scanScript(text, constants, { replacesCommonjs: isCommonjs }) }
}

const escapeName = (name: string): string =>
  name.replace(/^-?\d|[^\w-]/gu, (text) =>
    [...text].map((char) => `\\${char.codePointAt(0)!.toString(16)} `).join(''),
  )

/** The toolchain has named a CSS module's classes. Where the app has the module, its own names take their place. */
function readPreparedStyle({ file, appModule }: Unit, made: PreparedFile): Content {
  const text = textOf(file, made)
  const { exports } = made
  if (!exports) return { kind: 'style', text, scan: scanStyle(text, false) }

  const scan = scanStyle(text, true)
  const generated = new Set(scan.classes)
  const owners = new Map(Object.entries(exports).map(([name, value]) => [value.split(' ')[0]!, name]))
  const parts = scan.parts.map((part): StylePart => {
    if (typeof part === 'string' || !('className' in part)) return part
    const className = appModule?.importable && owners.get(part.className)
    return className ? { className } : escapeName(part.className)
  })
  const classes = Object.keys(exports).filter((name) => generated.has(exports[name]!.split(' ')[0]!))
  return { kind: 'style', text, scan: { ...scan, parts, classes } }
}

/** Throws an `InputError`. */
export function readPrepared(unit: Unit, release: Release): Content {
  const made = unit.prepared!
  if (made.kind === 'asset') return { kind: 'asset', dataUrl: made.code }
  if (made.kind === 'json') return { kind: 'json', ...readJsonFile(made.code, unit.file) }
  if (made.kind === 'style') return readPreparedStyle(unit, made)
  const constants = { ...constantsFor(unit.appModule, release), ...made.constants }
  const content = readPreparedScript(unit.file, made, constants, unit.appModule)
  // Packages ask about many names that no page has.
  if (made.origin)
    content.scan.diagnostics = content.scan.diagnostics.filter(({ code }) => code === 'unsupported')
  return content
}

/** From a file's text to plain JavaScript and its syntax tree, with the way back to the file's positions. */
import { originalPositionFor, TraceMap, type SourceMapInput } from '@jridgewell/trace-mapping'
import { parse, type Program } from 'acorn'
import { transform as sucrase, type Options } from 'sucrase'
import type { JsxSettings } from '../../manifest/format.js'
import { alignColumns } from './align-columns.js'
import { fail, positionAt, START, type Position } from '../diagnostics.js'
import type { Transform } from '../types.js'

/** A file after some of the steps that turn it into JavaScript. */
export interface Text {
  file: string
  code: string
  /** The map of each step so far, last first. Each is made when it is first needed. */
  maps: (() => TraceMap)[]
  /** What classic JSX calls. */
  pragma?: string
}

export interface Script extends Text {
  program: Program
}

function lazily(make: () => unknown): () => TraceMap {
  let map: TraceMap | undefined
  return () => (map ??= new TraceMap(make() as SourceMapInput))
}

function trace(maps: Text['maps'], position: Position): Position {
  let { line, column } = position
  for (const map of maps) {
    const found = originalPositionFor(map(), { line, column: column - 1 })
    if (found.line === null) column = 1
    else [line, column] = [found.line, found.column + 1]
  }
  return { line, column }
}

/** Where an offset into the code is in the file as written. */
export const locate = ({ code, maps }: Text, offset: number): Position =>
  trace(maps, positionAt(code, offset))

export async function applyTransform(file: string, source: string, transform?: Transform): Promise<Text> {
  let result
  try {
    result = await transform?.(source, file)
  } catch (error) {
    // Babel and most parsers give `loc`, with columns from 0.
    const { loc, message = String(error) } = Object(error) as { loc?: Position; message?: string }
    const at = loc?.line ? { line: loc.line, column: (loc.column || 0) + 1 } : START
    fail('transform', file, at, `The transform failed: ${message}`)
  }
  if (result == null) return { file, code: source, maps: [] }
  const { code, map } = typeof result === 'string' ? { code: result, map: undefined } : result
  if (typeof code !== 'string')
    fail('transform', file, START, 'The transform must return a string, { code, map } or nothing.')
  return { file, code, maps: map ? [lazily(() => map)] : [] }
}

/** A file's own `@jsx` comments win over the release's settings, as they do in Babel, SWC and TypeScript. */
function jsxOptions(code: string, jsx: JsxSettings): Partial<Options> {
  const pragma = (name: string): string | undefined =>
    new RegExp(`(?:/[/*]|^[ \\t]*\\*)[* \\t]*@${name}[ \\t]+([^\\s*]+)`, 'm').exec(code)?.[1]
  const [factory, source] = [pragma('jsx'), pragma('jsxImportSource')]
  const runtime = pragma('jsxRuntime') ?? (source ? 'automatic' : factory ? 'classic' : jsx.runtime)
  return {
    jsxRuntime: runtime === 'classic' ? 'classic' : 'automatic',
    jsxImportSource: source ?? (jsx.runtime === 'automatic' ? jsx.importSource : undefined),
    jsxPragma: factory ?? (jsx.runtime === 'classic' ? jsx.pragma : undefined),
    jsxFragmentPragma: pragma('jsxFrag') ?? (jsx.runtime === 'classic' ? jsx.pragmaFrag : undefined),
  }
}

const NEEDS_TRANSFORM = 'Compile it with Babel or SWC through the `transform` hook.'

function syntaxError(text: Text, error: unknown): never {
  const { message, pos } = error as { message: string; pos?: number }
  // Sucrase takes any token for the end of a closing tag, and fails later with no position.
  const tag = pos === undefined && /<\/[\w$.:-]*(?![\w$.:-]|\s*>)/.exec(text.code)
  if (tag && /JSX|end of input/.test(message))
    fail('syntax', text.file, locate(text, tag.index + tag[0].length), `Expected ">" after "${tag[0]}".`)
  const cause =
    error instanceof RangeError
      ? 'The code is nested too deeply'
      : message.replace(/\.?(?: \(\d+:\d+\))?$/, '')
  const hint = text.code[pos ?? 0] === '@' ? `\nDecorators are not built in. ${NEEDS_TRANSFORM}` : ''
  return fail('syntax', text.file, locate(text, pos ?? 0), `${cause}.${hint}`)
}

/** Sucrase drops a namespace without a word, values and all. */
function refuseValueNamespaces(text: Text, output: string): void {
  for (const match of text.code.matchAll(/^([ \t]*)(?:export\s+)?(?:namespace|module)\s+[\w$.]+\s*\{/gm)) {
    if (output.includes(match[0].trim())) continue
    let end = match.index + match[0].length
    for (let depth = 1; depth && end < text.code.length; end++)
      depth += text.code[end] === '{' ? 1 : text.code[end] === '}' ? -1 : 0
    const ambient =
      match[1] && /^[ \t]*declare\s+(?:global|module|namespace)\b/m.test(text.code.slice(0, match.index))
    const body = text.code.slice(match.index + match[0].length, end)
    if (!ambient && /\bexport\s+(?:const|let|var|function|async|class|abstract|enum)\b/.test(body)) {
      const message = `A TypeScript namespace that holds values is not built in.\n${NEEDS_TRANSFORM}`
      fail('unsupported', text.file, locate(text, match.index + match[1]!.length), message)
    }
  }
}

function strip(text: Text, jsx: JsxSettings): Text {
  const typescript = /\.[cm]?tsx?$/.test(text.file)
  const options: Options = {
    // In a .ts file, `<T>x` is a cast.
    transforms: !typescript ? ['jsx'] : text.file.endsWith('x') ? ['typescript', 'jsx'] : ['typescript'],
    ...jsxOptions(text.code, jsx),
    disableESTransforms: true,
    production: true,
  }
  let result
  try {
    result = sucrase(text.code, options)
  } catch (error) {
    syntaxError(text, error)
  }
  if (typescript) refuseValueNamespaces(text, result.code)
  const map = lazily(() => alignColumns(text.code, result.code))
  const pragma = options.jsxRuntime === 'classic' ? (options.jsxPragma ?? 'React.createElement') : undefined
  return { file: text.file, code: result.code, maps: [map, ...text.maps], pragma }
}

function parseProgram(code: string): Program {
  const options = { ecmaVersion: 'latest', ranges: true } as const
  try {
    return parse(code, { ...options, sourceType: 'module' })
  } catch (error) {
    try {
      // CommonJS need not be strict, and may return early.
      if (/\b(?:module|exports)\b/.test(code)) return parse(code, { ...options, sourceType: 'commonjs' })
    } catch {
      // Most files are modules, so the first error is the one to show.
    }
    throw error
  }
}

/** Sucrase leaves most syntax errors in its output, so Acorn has the last word. */
export function transpile(text: Text, jsx: JsxSettings): Script {
  if (!/\.(?:[cm]?tsx?|jsx)$/.test(text.file)) {
    try {
      return { ...text, program: parseProgram(text.code) }
    } catch (error) {
      if (!text.code.includes('<')) syntaxError(text, error)
    }
  }
  const plain = strip(text, jsx)
  try {
    return { ...plain, program: parseProgram(plain.code) }
  } catch (error) {
    return syntaxError(plain, error)
  }
}

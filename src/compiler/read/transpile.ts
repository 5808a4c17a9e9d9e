/** From a file's text to plain JavaScript and its syntax tree, with the way back to the file's positions. */
import { originalPositionFor, TraceMap, type SourceMapInput } from '@jridgewell/trace-mapping'
import { parse } from 'acorn'
import type { Options } from 'sucrase'
import type { Program } from '../../analysis/syntax-tree.js'
import type { JsxSettings, Language } from '../../manifest/format.js'
import { alignColumns } from './align-columns.js'
import { rewriteClassFields } from './class-fields.js'
import { findJsxFault } from './jsx-error.js'
import { findValueNamespace, restoreAttributeLines, stripTypes, TooIntricate } from './strip-types.js'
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

export async function applyTransform(
  file: string,
  source: string,
  transform?: Transform,
): Promise<Text & { css?: string }> {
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
  const { code, map, css } =
    typeof result === 'string' ? { code: result, map: undefined, css: undefined } : result
  if (typeof code !== 'string')
    fail('transform', file, START, 'The transform must return a string, { code, map } or nothing.')
  return { file, code, maps: map ? [lazily(() => map)] : [], css: typeof css === 'string' ? css : undefined }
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

const NEEDS_TRANSFORM = 'Compile it with --project, or with Babel or SWC through the `transform` hook.'

function syntaxError(text: Text, error: unknown): never {
  if (error instanceof TooIntricate) fail('limit', text.file, START, error.message)
  const { message, pos } = error as { message: string; pos?: number }
  const cause =
    error instanceof RangeError
      ? 'The code is nested too deeply'
      : message.replace(/\.?(?: \(\d+:\d+\))?$/, '')
  const hint = text.code[pos ?? 0] === '@' ? `\nDecorators are not built in. ${NEEDS_TRANSFORM}` : ''
  return fail('syntax', text.file, locate(text, pos ?? 0), `${cause}.${hint}`)
}

/** `written` is the file as it was before `failed` was made from it. */
function jsxError(written: Text, failed: Text, error: unknown): never {
  const mayHaveJsx = !/\.[cm]?ts$/.test(written.file) && /<\/|\/>|<[A-Za-z]/.test(written.code)
  const isLimit = error instanceof TooIntricate || error instanceof RangeError
  const fault = mayHaveJsx && !isLimit && findJsxFault(written.code, written.file.endsWith('.tsx'))
  return fault ? syntaxError(written, fault) : syntaxError(failed, error)
}

function strip(text: Text, jsx: JsxSettings, language: Language): Text {
  const typescript = /\.[cm]?tsx?$/.test(text.file)
  const options: Options = {
    // In a .ts file, `<T>x` is a cast.
    transforms: !typescript ? ['jsx'] : text.file.endsWith('x') ? ['typescript', 'jsx'] : ['typescript'],
    ...jsxOptions(text.code, jsx),
    disableESTransforms: true,
    keepUnusedImports: language.keepsImports,
    production: true,
  }
  let code: string
  try {
    code = stripTypes(text.code, options)
    if (language.keepsAttributeLines) code = restoreAttributeLines(text.code, code)
  } catch (error) {
    jsxError(text, text, error)
  }
  const namespace = typescript ? findValueNamespace(text.code, options) : undefined
  if (namespace !== undefined) {
    const message = `A TypeScript namespace that holds values is not built in.\n${NEEDS_TRANSFORM}`
    fail('unsupported', text.file, locate(text, namespace), message)
  }
  const map = lazily(() => alignColumns(text.code, code))
  const pragma = options.jsxRuntime === 'classic' ? (options.jsxPragma ?? 'React.createElement') : undefined
  return { file: text.file, code, maps: [map, ...text.maps], pragma }
}

function parseProgram(code: string, mayBeCommonjs?: boolean): Program {
  const options = { ecmaVersion: 'latest', ranges: true } as const
  try {
    return parse(code, { ...options, sourceType: 'module' }) as Program
  } catch (error) {
    try {
      // CommonJS need not be strict, and may return early.
      if (mayBeCommonjs || /\b(?:module|exports)\b/.test(code))
        return parse(code, { ...options, sourceType: 'commonjs' }) as Program
    } catch {
      // Most files are modules, so the first error is the one to show.
    }
    throw error
  }
}

/** Sucrase leaves most syntax errors in its output, so Acorn has the last word. */
function toJavaScript(text: Text, jsx: JsxSettings, { language = {}, mayBeCommonjs }: Dialect): Script {
  if (!/\.(?:[cm]?tsx?|jsx)$/.test(text.file)) {
    try {
      return { ...text, program: parseProgram(text.code, mayBeCommonjs) }
    } catch (error) {
      if (!text.code.includes('<')) syntaxError(text, error)
    }
  }
  const plain = strip(text, jsx, language)
  try {
    return { ...plain, program: parseProgram(plain.code, mayBeCommonjs) }
  } catch (error) {
    return jsxError(text, plain, error)
  }
}

export interface Dialect {
  language?: Language
  /** It need not be strict, even if it never mentions `module` or `exports`. */
  mayBeCommonjs?: boolean
}

export function transpile(text: Text, jsx: JsxSettings, dialect: Dialect = {}): Script {
  const script = toJavaScript(text, jsx, dialect)
  const edits = rewriteClassFields(script.code, script.program, dialect.language ?? {})
  if (!edits) return script
  const map = lazily(() => edits.generateDecodedMap({ hires: 'boundary', source: 'step' }))
  const edited = { ...script, code: edits.toString(), maps: [map, ...script.maps] }
  try {
    return { ...edited, program: parseProgram(edited.code, dialect.mayBeCommonjs) }
  } catch (error) {
    return syntaxError(edited, error)
  }
}

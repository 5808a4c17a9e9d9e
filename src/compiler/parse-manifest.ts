import { parseExpressionAt } from 'acorn'
import { updateAdvice } from '../common/version.js'
import { MANIFEST_FORMAT, type Manifest, type ModuleType } from '../manifest/format.js'
import { decodeText, normalizeText } from './read/decode-text.js'
import { fail, START } from './diagnostics.js'
import { LIMITS, megabytes } from './limits.js'
import { isRecord, parseJson } from './read/parse-json.js'

type Shape = [description: string, test: (value: unknown) => boolean]

const isString = (value: unknown): value is string => typeof value === 'string'
const isStrings = (value: unknown): boolean => Array.isArray(value) && value.every(isString)
const STRING: Shape = ['a string', isString]
const STRING_MAP: Shape = [
  'an object of strings',
  (map) => isRecord(map) && Object.values(map).every(isString),
]

const TYPES: ModuleType[] = ['esm', 'commonjs', 'json', 'asset', 'style']

const REQUIRED: Record<string, Shape> = {
  namespace: STRING,
  release: STRING,
  modules: ['an object', isRecord],
}
const OPTIONAL: Record<string, Shape> = {
  pluginVersion: STRING,
  live: ['"preview"', (live) => live === 'preview'],
  specifiers: STRING_MAP,
  aliases: STRING_MAP,
  delays: STRING_MAP,
  define: STRING_MAP,
  language: ['an object', isRecord],
  bundled: [
    'lists of files and packages',
    (bundled) =>
      isRecord(bundled) &&
      isRecord(bundled.files) &&
      Object.values(bundled.files).every(isRecord) &&
      isRecord(bundled.packages) &&
      Object.values(bundled.packages).every(isStrings),
  ],
  utilities: [
    'lists of stylesheets and classes',
    (record) => isRecord(record) && [record.sheets, record.classes, record.definitions].every(isStrings),
  ],
  styles: [
    'lists of classes and variables',
    (names) =>
      isRecord(names) &&
      isRecord(names.modules) &&
      [names.classes, names.variables, ...Object.values(names.modules)].every(isStrings),
  ],
  cascade: [
    'a list of stylesheets',
    (sheets) =>
      Array.isArray(sheets) &&
      sheets.every(
        (sheet) =>
          isRecord(sheet) && isString(sheet.file) && Object.values(sheet.rules ?? {}).every(isStrings),
      ),
  ],
  jsx: [
    'JSX settings',
    (jsx) =>
      isRecord(jsx) &&
      (jsx.runtime === 'classic'
        ? isString(jsx.pragma) && isString(jsx.pragmaFrag)
        : jsx.runtime === 'automatic' && isString(jsx.importSource)),
  ],
}
const isExportOf = (value: unknown): boolean => isStrings(value) && (value as string[]).length === 2
const isRedirection = (move: unknown): boolean =>
  isRecord(move) && isString(move.specifier) && isString(move.name) && isExportOf(move.to)

function isToolchainRecord(record: unknown): boolean {
  if (!isRecord(record)) return false
  const {
    injected = {},
    redirected = [],
    language = {},
    prelude = [],
    globals = [],
    removes = [],
    adds = [],
  } = record
  return (
    [prelude, globals, removes, adds].every(isStrings) &&
    isRecord(language) &&
    isRecord(injected) &&
    Object.values(injected).every(isExportOf) &&
    Array.isArray(redirected) &&
    redirected.every(isRedirection)
  )
}

const MODULE_REQUIRED: Record<string, Shape> = { id: STRING }
const MODULE_OPTIONAL: Record<string, Shape> = {
  exposed: ['true or false', (value) => typeof value === 'boolean'],
  file: STRING,
  keptBy: ['a list of strings', isStrings],
  type: [`one of ${TYPES.join(', ')}`, (type) => TYPES.includes(type as ModuleType)],
  exports: ['a list of strings', isStrings],
  trimmed: ['a list of strings', isStrings],
  forwards: STRING_MAP,
  hash: STRING,
  importsHash: STRING,
  live: ['an object', isRecord],
  imports: STRING_MAP,
  needs: ['an object of lists', (map) => isRecord(map) && Object.values(map).every(isStrings)],
  unreplaceable: ['a list of strings', isStrings],
  toolchain: ["the build's record of its loaders and plugins", isToolchainRecord],
  source: STRING,
}

/** A constant is written into scripts as code, where anything more could break out of its place. */
function isExpression(code: string): boolean {
  try {
    const wrapped = `(${code})`
    const node = parseExpressionAt(wrapped, 0, { ecmaVersion: 'latest', preserveParens: true })
    return node.type === 'ParenthesizedExpression' && node.end === wrapped.length
  } catch {
    return false
  }
}

const REMEDY = "Use the overrides.manifest.json from the app's build output, unedited."

/** Reads a manifest from a file's bytes, its text or its parsed JSON. Throws an `InputError` that names `file`. */
export function parseManifest(
  input: Uint8Array | string | object,
  file = 'overrides.manifest.json',
): Manifest {
  const refuse = (message: string): never => fail('manifest', file, START, message)

  let value: unknown = input
  if (isString(input) || ArrayBuffer.isView(input)) {
    const raw = input as Uint8Array | string
    if (raw.length > LIMITS.manifestSize)
      refuse(`A manifest may be at most ${megabytes(LIMITS.manifestSize)}.`)
    value = parseJson(isString(raw) ? normalizeText(raw) : decodeText(raw, file), file, REMEDY)
  }
  if (!isRecord(value) || !Number.isInteger(value.format) || (value.format as number) < 1)
    return refuse(`This is not a manifest, as it has no "format" number.\n${REMEDY}`)
  const update = updateAdvice(value.pluginVersion)
  if ((value.format as number) > MANIFEST_FORMAT) {
    refuse(
      `This manifest has format ${value.format}, and this compiler reads formats up to ${MANIFEST_FORMAT}.\n` +
        (update ?? 'Update unplugin-overrides to the version that built the app.'),
    )
  }

  const verify = (owner: unknown, where: string, shapes: Record<string, Shape>, optional?: boolean): void => {
    for (const key in shapes) {
      const field = isRecord(owner) ? owner[key] : undefined
      const [description, test] = shapes[key]!
      if (!(optional && field === undefined) && !test(field))
        refuse(`"${key}"${where} must be ${description}.\n${update ?? REMEDY}`)
    }
  }
  verify(value, '', REQUIRED)
  verify(value, '', OPTIONAL, true)
  for (const [path, module] of Object.entries(value.modules as object)) {
    verify(module, ` of module "${path}"`, MODULE_REQUIRED)
    verify(module, ` of module "${path}"`, MODULE_OPTIONAL, true)
  }
  for (const [name, code] of Object.entries((value.define ?? {}) as Record<string, string>)) {
    if (!isExpression(code))
      refuse(
        `The constant "${name}" is not an expression.\nCorrect it in the build, with quotes if it is text.`,
      )
  }
  const jsx = { runtime: 'automatic', importSource: 'react' }
  return { specifiers: {}, aliases: {}, define: {}, jsx, ...value } as unknown as Manifest
}

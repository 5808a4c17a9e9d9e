import { isAbsolute, normalize } from 'node:path'
import { inspect, types } from 'node:util'
import { OverridesError } from '../common/errors.js'
import { digest } from '../ids/hash.js'
import { nearest } from '../common/nearest.js'
import type { CheckedOptions, Options } from './options.js'

type Rule = [accepts: (value: unknown) => boolean, expected: string]

const isText = (value: unknown): value is string => typeof value === 'string' && value !== ''
const isObject = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]'
const isTextRecord = (value: unknown): boolean => isObject(value) && Object.values(value).every(isText)
const isPatterns = (value: unknown): boolean =>
  [value].flat().every((item) => isText(item) || types.isRegExp(item))
const isBoolean = (value: unknown): boolean => typeof value === 'boolean'

function isHashFunction(value: unknown): boolean {
  try {
    return isText(value) && digest('', value) !== ''
  } catch {
    return false
  }
}

const PATTERNS: Rule = [isPatterns, "a glob, a RegExp or an array of them, such as ['src/views/**']"]

const RULES: Record<keyof Options, Rule> = {
  defaults: [(value) => value === 1 || value === 2, '2 for a new app, or 1'],
  live: [(value) => value === true || value === 'preview', "true or 'preview'"],
  namespace: [(value) => typeof value === 'string', "a string, such as 'shop'"],
  context: [isText, 'the path of a folder'],
  hashFunction: [isHashFunction, "'xxhash64' or a hash that node:crypto has, such as 'sha256'"],
  hashDigest: [
    (value) => value === 'base64url' || value === 'base64' || value === 'hex',
    "'base64url', 'base64' or 'hex'",
  ],
  hashDigestLength: [Number.isInteger, 'a whole number'],
  mapping: [
    (value) => typeof value === 'function' || isTextRecord(value),
    "an object such as { 'src/new/card': 'src/old/card' }, or a function from path to path",
  ],
  expose: PATTERNS,
  shared: [isPatterns, "a specifier, a glob, a RegExp or an array of them, such as ['react']"],
  lazyShared: [
    (value) => [value].flat().every(isText),
    "a specifier or an array of them, such as ['chart.js']",
  ],
  framework: [
    (value) => value === 'react' || value === 'vue' || value === false,
    "'react' or 'vue', or false for neither",
  ],
  trim: [isBoolean, 'true or false'],
  lazyTable: [isBoolean, 'true or false'],
  keep: PATTERNS,
  manifest: [
    (value) => value === false || (isText(value) && !isAbsolute(value) && !normalize(value).startsWith('..')),
    'a file name inside the output folder, or false',
  ],
  sources: [isBoolean, 'true or false'],
  overrideChunk: [isText, 'a chunk name'],
  invalidateGlobal: [isText, "the name of a global, such as '__invalidate_bundle'"],
  ignoreCopies: [(value) => isBoolean(value) || isPatterns(value), `true, false, ${PATTERNS[1]}`],
  jsx: [
    (value) =>
      isObject(value) &&
      (value.runtime === 'automatic'
        ? isText(value.importSource)
        : value.runtime === 'classic' && isText(value.pragma) && isText(value.pragmaFrag)),
    "{ runtime: 'automatic', importSource } or { runtime: 'classic', pragma, pragmaFrag }",
  ],
  define: [isTextRecord, `an object of code strings, such as { __BRAND__: '"acme"' }`],
}

const show = (value: unknown): string =>
  inspect(value, { depth: 1, breakLength: Infinity, maxStringLength: 80 })

/** Refuses what is unknown or ill-typed, and fills in the defaults that need no bundler. */
export function checkOptions(options: Options = {}): CheckedOptions {
  if (!isObject(options as unknown))
    throw new OverridesError(`The options must be an object, not ${show(options)}.`)

  const given = Object.entries(options).filter(([, value]) => value !== undefined)
  for (const [name, value] of given) {
    if (!Object.hasOwn(RULES, name)) {
      const known = Object.keys(RULES)
      const [guess] = nearest(name, known)
      const remedy = guess ? `Did you mean \`${guess}\`?` : `Remove it, or use one of: ${known.join(', ')}.`
      throw new OverridesError(`There is no option \`${name}\`. ${remedy}`)
    }
    const [accepts, expected] = RULES[name as keyof Options]
    if (!accepts(value))
      throw new OverridesError(`Option \`${name}\` is ${show(value)}. It must be ${expected}.`)
  }

  const checked: CheckedOptions = {
    hashFunction: 'xxhash64',
    hashDigest: 'base64url',
    hashDigestLength: 8,
    overrideChunk: 'overrides',
    ...Object.fromEntries(given),
  }
  const { hashFunction, hashDigest, hashDigestLength } = checked
  const longest = digest('', hashFunction, hashDigest).length
  if (hashDigestLength < 4 || hashDigestLength > longest) {
    throw new OverridesError(
      `Option \`hashDigestLength\` is ${hashDigestLength}. With ${hashFunction} in ${hashDigest} it must be from 4 to ${longest}.`,
    )
  }
  return checked
}

/**
 * What is refused in an untrusted file before any loader sees it: the ways to make the toolchain run code or read a file.
 * The text may be in any language, so these look at all of it, and would rather refuse a comment than miss a directive.
 */
import { basename, isAbsolute } from 'node:path'
import { errorAt, positionAt, START } from '../../compiler/diagnostics.js'
import { isStyleFile } from '../../compiler/read/unit.js'
import type { Diagnostic } from '../../compiler/types.js'
import { INCLUDES, readDirectives, type Directive } from '../styles/references.js'
import { outside } from './refusal.js'

/** For the paths that one file names. */
export interface PathRules {
  /** Whether a relative path stays where it may. */
  allows(path: string): boolean
  /** Whether a stylesheet's path could mean a file that is there and may not be read, by an alias too. */
  reachesOutside(path: string): boolean
}

/** Tools look for these beside each file, and many are code. */
const CONFIG_NAME =
  /\.config\.[^.]+$|^[^.]*rc(?:\.[^.]+)?$|^package\.json$|^[jt]sconfig\b|\.css\.[cm]?[jt]sx?$/

const RUNS_CODE = 'runs code as it is compiled, which is not allowed here'

const IN_SCRIPTS: [RegExp, string][] = [
  [
    /['"`][^'"`\n]*[./]macro(?:\.[cm]?js)?['"`]|\btype['"]?\s*:\s*['"]macro['"]/,
    `A macro ${RUNS_CODE}.\nWrite out the code that it would make.`,
  ],
  [
    /(?:\/\/|\/\*)\s*@?(?:preval|codegen)\b|\b(?:preval|codegen)\s*(?:`|\(|\.require)/,
    `This ${RUNS_CODE}.\nWrite out the code that it would make.`,
  ],
]
const IN_COMPONENTS: [RegExp, string][] = [
  [
    /<template\b[^>]*\blang\s*=\s*(?!['"]?html\b)/i,
    `A template language ${RUNS_CODE}.\nWrite the template as HTML.`,
  ],
  [
    /<(?:style|script|template)\b[^>]*\ssrc\s*=/i,
    'A block may not take its text from another file here.\nWrite it in this file, or import it.',
  ],
  [
    /<script\b[^>]*\blang\s*=\s*(?!['"]?[jt]sx?\b)/i,
    `This script language ${RUNS_CODE}.\nWrite JavaScript or TypeScript.`,
  ],
]

/** Tailwind's, Less's, Sass's and Stylus's. */
const LOADS_CODE = /^(?:@(?:plugin|config)|use\(|load-css\()$/
const READS_FILES =
  /^(?:@source|(?:source|data-uri|image-(?:size|width|height)|json|embedurl|svg-load|inline)\()$/
const STYLESHEET = /(?:^|\/)[^./]*$|\.(?:p?css|s[ac]ss|less|styl|module)$/

const isRemote = (url: string): boolean => /^(?:https?:|data:|\/\/|#)/i.test(url)

function styleFault({ name, strings, words }: Directive, paths: PathRules): string | undefined {
  const shown = name.replace(/\($/, '()')
  if (LOADS_CODE.test(name))
    return `${shown} loads code or files as it is compiled, which is not allowed here.\nPut it in the app's own stylesheet.`
  if (READS_FILES.test(name) || (name === '@import' && words.includes('inline')))
    return `${shown} reads files as it is compiled, which is not allowed here.\nPut the file in the folder, and name it in a plain url() or @import.`
  const includes = INCLUDES.test(name)
  const [url] = strings
  if (name === '@import' && url === undefined) return 'An @import must name its file in quotes here.'
  if (
    url === undefined ||
    isRemote(url) ||
    (!includes && name !== 'url(') ||
    (name === '@value' && !words.includes('from'))
  )
    return undefined

  const leaves = (path: string): boolean =>
    /^file:|[#@]\{|[\\!]/i.test(path) ||
    /(?:^|\/)\.[^./]/.test(path) ||
    (includes && (isAbsolute(path) || !STYLESHEET.test(path))) ||
    (path.split('/').includes('..') && !(path.startsWith('.') && paths.allows(path))) ||
    paths.reachesOutside(path)
  const faulty = (name === '@import' ? strings : [url]).find(leaves)
  return faulty === undefined ? undefined : outside(`"${faulty}"`).message
}

/** Paths that a plugin follows by itself, so that they never come up as an import to resolve. */
function pathFault(text: string, paths: PathRules): [number, string] | undefined {
  const calls = text.matchAll(
    /\bimport\s*\.\s*meta\s*\.\s*glob\b[^(]*\(([^)]*)|\b(?:from|import|require)[\s(]*(['"`][^'"`\n]*['"`])/g,
  )
  for (const { 1: globs, 2: specifier, index } of calls) {
    for (const [, path] of (globs ?? specifier!).matchAll(/['"`]!?([^'"`]*)['"`]/g)) {
      const isPath = globs ? /^[./*]|\.\./.test(path!) : /^\.\.\/|^\.\/.*\.\.|^\.?\.?\/\.[^./]/.test(path!)
      const fixed = path!.replace(/[*{[$].*|\?.*/, '')
      const hides = path!.slice(fixed.length).includes('..') || (globs && !path!.startsWith('.'))
      if (isPath && (hides || !paths.allows(fixed))) return [index, outside(`"${path}"`).message]
    }
  }
  return undefined
}

export function checkSource(file: string, text: string, paths: PathRules): Diagnostic[] {
  const refuse = (start: number, message: string): Diagnostic[] => [
    errorAt('refused', file, positionAt(text, start), message),
  ]
  if (CONFIG_NAME.test(basename(file)))
    return [
      errorAt(
        'refused',
        file,
        START,
        "A file with this name would configure the app's toolchain or be run by it.\nRename it.",
      ),
    ]

  const isComponent = /\.(?:vue|svelte)$/.test(file)
  const isStyle = isStyleFile(file)
  for (const [pattern, message] of isStyle ? [] : [...IN_SCRIPTS, ...(isComponent ? IN_COMPONENTS : [])]) {
    const found = pattern.exec(text)
    if (found) return refuse(found.index, message)
  }
  const path = isStyle ? undefined : pathFault(text, paths)
  if (path) return refuse(...path)

  const styles = isStyle
    ? [{ 1: text, index: 0 }]
    : isComponent
      ? [...text.matchAll(/<style\b([^]*?)(?:<\/style|$)/gi)]
      : []
  for (const { 1: css, index } of styles) {
    // A quote in a `//` comment would hide the rest of its line from a CSS tokenizer, and `/*` the rest of the file.
    const variants = [css!, css!.replace(/(?<![:"'(])\/\/.*/g, (comment) => ' '.repeat(comment.length))]
    for (const directive of variants.flatMap(readDirectives)) {
      const fault = styleFault(directive, paths)
      if (fault) return refuse(index + (isStyle ? 0 : '<style'.length) + directive.start, fault)
    }
  }
  return []
}

/** The at-rules and strings of a stylesheet in any dialect, or of the styles in a single-file component. */
import { basename, dirname, join } from 'node:path'
import { tokenize, TokenType, type CSSToken } from '@csstools/css-tokenizer'

export interface Directive {
  /** An at-rule with its `@`, a function with its `(`, or `composes`. In lower case, with escapes undone. */
  name: string
  start: number
  /** The strings, URLs and words up to the end of the statement or line. */
  strings: string[]
  words: string[]
}

const valueOf = (token: CSSToken): string =>
  String((token[4] as { value?: unknown } | undefined)?.value ?? token[1])

function nameOf(token: CSSToken): string | undefined {
  const value = valueOf(token).toLowerCase()
  if (token[0] === TokenType.AtKeyword) return `@${value}`
  if (token[0] === TokenType.Function) return `${value}(`
  if (token[0] === TokenType.URL) return 'url('
  return token[0] === TokenType.Ident && value === 'composes' ? value : undefined
}

export function readDirectives(css: string): Directive[] {
  const directives: Directive[] = []
  let open: Directive[] = []
  for (const token of tokenize({ css })) {
    const name = nameOf(token)
    if (name) {
      // In the dialects without semicolons, the next at-rule is all that ends a statement.
      if (name.startsWith('@')) open = []
      open = [...open.slice(-8), { name, start: token[2], strings: [], words: [] }]
      directives.push(open.at(-1)!)
    }
    if (token[0] === TokenType.String || token[0] === TokenType.URL)
      for (const { strings } of open) strings.push(valueOf(token))
    else if (token[0] === TokenType.Ident)
      for (const { words } of open) words.push(valueOf(token).toLowerCase())
    if ([TokenType.Semicolon, TokenType.OpenCurly, TokenType.CloseCurly].includes(token[0])) open = []
    else if (token[0] === TokenType.URL || token[0] === TokenType.CloseParen)
      open = open.filter((one) => !one.name.endsWith('('))
  }
  return directives
}

/** The directives whose first string names another stylesheet. */
export const INCLUDES = /^(?:@(?:import|use|forward|require|reference|value)|composes)$/

/** The files that including a path can mean. */
export const stylesheetsAt = (path: string): string[] =>
  [path, join(dirname(path), `_${basename(path)}`), join(path, 'index'), join(path, '_index')].flatMap(
    (stem) => ['', '.scss', '.sass', '.css', '.less', '.styl'].map((ending) => stem + ending),
  )

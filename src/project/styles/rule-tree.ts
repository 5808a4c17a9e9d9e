/** Compiled CSS as a flat list of rules, each with the conditions that it is under. */
import { tokenize, TokenType, type CSSToken } from '@csstools/css-tokenizer'

export interface Rule {
  /** The at-rules around it, outermost first, such as `@media (width >= 48rem)`. */
  conditions: string[]
  /** One for each part of its selector list. An at-rule that is kept whole has none. */
  selectors: string[]
  /** `name: value` each, or the whole text of an at-rule such as `@keyframes`. */
  declarations: string[]
}

const GROUPING = /^@(?:media|supports|layer|container|starting-style|scope)\b/
const OPENERS = [TokenType.Function, TokenType.OpenParen, TokenType.OpenSquare]
const CLOSERS = [TokenType.CloseParen, TokenType.CloseSquare]

export const textOf = (tokens: CSSToken[]): string =>
  tokens
    .map((token) => token[1])
    .join('')
    .trim()

/** Each token with how many brackets it is inside. */
export function* withDepth(tokens: CSSToken[]): Generator<[CSSToken, number]> {
  let depth = 0
  for (const token of tokens) {
    if (CLOSERS.includes(token[0])) depth--
    yield [token, depth]
    if (OPENERS.includes(token[0])) depth++
  }
}

function nestedSelectors(prelude: CSSToken[], parents: string[]): string[] {
  const parts: CSSToken[][] = [[]]
  for (const [token, depth] of withDepth(prelude)) {
    if (token[0] === TokenType.Comma && depth === 0) parts.push([])
    else parts.at(-1)!.push(token)
  }
  if (!parents.length) return parts.map(textOf)
  const isParent = (token: CSSToken): boolean => token[0] === TokenType.Delim && token[1] === '&'
  return parts.flatMap((part) =>
    parents.map((parent) =>
      part.some(isParent)
        ? part
            .map((token) => (isParent(token) ? parent : token[1]))
            .join('')
            .trim()
        : `${parent} ${textOf(part)}`,
    ),
  )
}

export function readRules(css: string): Rule[] {
  const tokens = tokenize({ css }).filter(([type]) => type !== TokenType.Comment && type !== TokenType.EOF)
  const rules: Rule[] = []
  let at = 0

  function skipBlock(): string {
    const from = at
    for (let depth = 1; depth && at < tokens.length; at++)
      depth +=
        Number(tokens[at]![0] === TokenType.OpenCurly) - Number(tokens[at]![0] === TokenType.CloseCurly)
    return textOf(tokens.slice(from, at))
  }

  function readBlock(conditions: string[], selectors: string[]): void {
    let rule: Rule | undefined
    for (let from = at; at < tokens.length;) {
      const [type] = tokens[at++]!
      if (type !== TokenType.OpenCurly && type !== TokenType.CloseCurly && type !== TokenType.Semicolon)
        continue
      const prelude = tokens.slice(from, at - 1)
      const text = textOf(prelude)
      if (type === TokenType.OpenCurly) {
        rule = undefined
        if (GROUPING.test(text)) readBlock([...conditions, text], selectors)
        else if (text.startsWith('@'))
          rules.push({ conditions, selectors: [], declarations: [`${text}{${skipBlock()}`] })
        else readBlock(conditions, nestedSelectors(prelude, selectors))
      } else if (text && selectors.length) {
        if (!rule) rules.push((rule = { conditions, selectors, declarations: [] }))
        rule.declarations.push(text)
      }
      if (type === TokenType.CloseCurly) return
      from = at
    }
  }

  readBlock([], [])
  return rules
}

/** Neighbours share the conditions that they have in common. */
export function writeRules(rules: Rule[]): string {
  let css = ''
  let open: string[] = []
  for (const { conditions, selectors, declarations } of rules) {
    const differs = open.findIndex((condition, at) => condition !== conditions[at])
    const shared = differs < 0 ? open.length : differs
    css +=
      '}'.repeat(open.length - shared) +
      conditions
        .slice(shared)
        .map((condition) => `${condition}{`)
        .join('')
    css += selectors.length ? `${selectors.join(',')}{${declarations.join(';')}}` : declarations.join('')
    open = conditions
  }
  return css + '}'.repeat(open.length)
}

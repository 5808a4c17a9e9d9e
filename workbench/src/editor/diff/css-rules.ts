/** A stylesheet as a flat list of rules, each part with a key that is the same however it was formatted. */
import { type CSSToken, TokenType, tokenize } from '@csstools/css-tokenizer'
import type { AtRule, Container, Declaration as Parsed } from 'postcss'
import parse from 'postcss/lib/parse'

export interface Declaration {
  key: string
  property: string
  value: string
  important: boolean
  /** From 1. */
  line: number
  column: number
}

export interface Rule {
  key: string
  /** The at-rules and selectors around it, outermost first, and then its own. */
  path: string[]
  declarations: Declaration[]
}

/** `inValue` is false in a selector, where `#abc` is an ID and its case counts. */
function canonical(token: CSSToken, inValue: boolean): string {
  switch (token[0]) {
    case TokenType.String:
      return JSON.stringify(token[4].value)
    case TokenType.URL:
      return `url( ${JSON.stringify(token[4].value)} )`
    case TokenType.Number:
      return String(token[4].value)
    case TokenType.Percentage:
      return `${token[4].value}%`
    case TokenType.Dimension:
      return token[4].value + token[4].unit.toLowerCase()
    case TokenType.Function:
      return token[1].toLowerCase()
    case TokenType.Hash:
      return inValue ? token[1].toLowerCase() : token[1]
    default:
      return token[1]
  }
}

const tokensOf = (css: string): CSSToken[] =>
  tokenize({ css }).filter(([type]) => type !== TokenType.Comment && type !== TokenType.EOF)

const valueKey = (css: string): string =>
  tokensOf(css)
    .filter(([type]) => type !== TokenType.Whitespace)
    .map((token) => canonical(token, true))
    .join(' ')

/** White space in a selector counts only where it is the descendant combinator. */
function selectorKey(css: string): string {
  const tokens = tokensOf(css.trim())
  const parts: string[] = []
  let depth = 0
  tokens.forEach((token, index) => {
    const [type, text] = token
    if (type === TokenType.OpenSquare) depth++
    if (type === TokenType.CloseSquare) depth--
    const next = tokens[index + 1]?.[1] ?? ')'
    if (type === TokenType.Whitespace) {
      if (!depth && !/^[>+~,]$|\($/.test(parts.at(-1) ?? ',') && !/^[>+~,)\s]/.test(next)) parts.push(' ')
    } else if (depth && type === TokenType.Ident && parts.at(-1) === '=') parts.push(JSON.stringify(text))
    // The spaces in `2n + 1` change how it splits into tokens.
    else parts.push(type === TokenType.Number ? text : canonical(token, false))
  })
  return parts.join('')
}

const oneLine = (css: string): string => css.trim().replace(/\s*\n\s*/g, ' ')

function toDeclaration({ prop, value, important = false, source }: Parsed): Declaration {
  const property = prop.startsWith('--') ? prop : prop.toLowerCase()
  const { line, column } = source!.start!
  const flag = important ? ' !important' : ''
  return {
    key: `${property}:${valueKey(value)}${flag}`,
    property,
    value: oneLine(value) + flag,
    important,
    line,
    column,
  }
}

function heading({ name, params }: AtRule): { text: string; key: string } {
  const key = name.toLowerCase() === 'scope' ? selectorKey(params) : valueKey(params)
  return { text: oneLine(`@${name} ${params}`), key: `@${name.toLowerCase()} ${key}` }
}

function collect(container: Container, path: string[], key: string): Rule[] {
  const nodes = container.nodes ?? []
  const declarations = nodes.filter((node) => node.type === 'decl').map(toDeclaration)
  const inner = nodes.flatMap((node) => {
    if (node.type !== 'rule' && node.type !== 'atrule') return []
    const own =
      node.type === 'rule' ? { text: oneLine(node.selector), key: selectorKey(node.selector) } : heading(node)
    return collect(node, [...path, own.text], `${key}\n${own.key}`)
  })
  const isStatement = container.type === 'atrule' && !container.nodes
  return declarations.length || isStatement ? [{ key, path, declarations }, ...inner] : inner
}

/** Throws PostCSS's `CssSyntaxError`. */
export const readRules = (css: string): Rule[] => collect(parse(css, { map: false }) as Container, [], '')

/** Reads a stylesheet into text and the places that depend on the release. */
import { tokenize, TokenType, type CSSToken } from '@csstools/css-tokenizer'
import { fail } from '../diagnostics.js'
import { findDirectives } from './style-directives.js'
import { locate, type Text } from './transpile.js'

export type StylePart = string | { url: string; start: number } | { className: string }

/** A CSS module's `composes`. */
export interface Composition {
  /** Missing if the rule's selector is not one class. */
  className?: string
  names: string[]
  /** `global`, or a specifier. Missing for this file's own classes. */
  from?: string
  start: number
}

export interface StyleScan {
  parts: StylePart[]
  imports: { specifier: string; start: number }[]
  /** The local class names of a CSS module. */
  classes: string[]
  /** The class in each of its selectors, local or not. */
  mentionedClasses: string[]
  compositions: Composition[]
  /** What only a CSS tool would understand. */
  directives: { name: string; start: number }[]
}

export const isCssModule = (file: string): boolean => file.endsWith('.module.css')

const CLOSERS: Partial<Record<TokenType, TokenType>> = {
  [TokenType.OpenCurly]: TokenType.CloseCurly,
  [TokenType.OpenParen]: TokenType.CloseParen,
  [TokenType.Function]: TokenType.CloseParen,
  [TokenType.OpenSquare]: TokenType.CloseSquare,
}

const valueOf = (token: CSSToken | undefined): string => String((token?.[4] as { value?: unknown })?.value)
const is = (token: CSSToken | undefined, type: TokenType, name?: RegExp): boolean =>
  token?.[0] === type && (!name || name.test(valueOf(token)))
const isBlank = (token: CSSToken): boolean => is(token, TokenType.Whitespace) || is(token, TokenType.Comment)
export const isLocalUrl = (url: string): boolean => !/^(?:[a-z][a-z\d+.-]*:|[/#]|$)/i.test(url)

/** A browser skips what it cannot parse without a word, so the faults that swallow rules are errors here. */
function balancedTokens(text: Text): CSSToken[] {
  const refuse = (start: number, message: string): never =>
    fail('syntax', text.file, locate(text, start), message)
  const tokens = tokenize(
    { css: text.code },
    { onParseError: (error) => refuse(error.sourceStart, error.message) },
  ).filter((token) => !is(token, TokenType.EOF))
  const open: CSSToken[] = []
  for (const token of tokens) {
    if (CLOSERS[token[0]]) open.push(token)
    else if (
      Object.values(CLOSERS).includes(token[0]) &&
      CLOSERS[open.pop()?.[0] ?? TokenType.EOF] !== token[0]
    )
      refuse(token[2], `Unexpected "${token[1]}".`)
  }
  if (open[0]) refuse(open[0][2], `This "${open[0][1]}" is never closed.`)
  return tokens
}

/** Cuts after each `{`, `}` and `;`, which leaves selectors, at-rules and declarations. */
function statements(tokens: CSSToken[]): CSSToken[][] {
  const all: CSSToken[][] = [[]]
  for (const token of tokens) {
    all[all.length - 1]!.push(token)
    if ([TokenType.OpenCurly, TokenType.CloseCurly, TokenType.Semicolon].includes(token[0])) all.push([])
  }
  return all
}

function scopeSelector(tokens: CSSToken[]): StylePart[] {
  const parts: StylePart[] = []
  /** For each open parenthesis: the mode outside it, and whether it belongs to `:global(` or `:local(`. */
  const outer: { global: boolean; hidden: boolean }[] = []
  let global = false
  for (let at = 0; at < tokens.length; at++) {
    const [token, next] = [tokens[at]!, tokens[at + 1]]
    const isSwitch = (type: TokenType): boolean =>
      is(token, TokenType.Colon) && is(next, type, /^(?:global|local)$/)
    if (isSwitch(TokenType.Function) || isSwitch(TokenType.Ident)) {
      if (isSwitch(TokenType.Function)) outer.push({ global, hidden: true })
      global = valueOf(tokens[++at]) === 'global'
    } else if (!global && is(token, TokenType.Delim, /^\.$/) && is(next, TokenType.Ident)) {
      parts.push('.', { className: valueOf(tokens[++at]) })
    } else if (is(token, TokenType.CloseParen)) {
      const left = outer.pop()
      global = !!left?.global
      if (!left?.hidden) parts.push(')')
    } else {
      if (CLOSERS[token[0]] === TokenType.CloseParen) outer.push({ global, hidden: false })
      if (is(token, TokenType.Comma) && !outer.length) global = false
      parts.push(token[1])
    }
  }
  return parts
}

function findUrls(tokens: CSSToken[]): StylePart[] {
  const parts: StylePart[] = []
  const functions: string[] = []
  for (const token of tokens) {
    if (CLOSERS[token[0]] === TokenType.CloseParen) functions.push(valueOf(token))
    else if (is(token, TokenType.CloseParen)) functions.pop()
    const quoted =
      is(token, TokenType.String) && /^url$|image-set$/i.test(functions[functions.length - 1] ?? '')
    const url = { url: valueOf(token), start: token[2] }
    if (quoted && isLocalUrl(url.url)) parts.push(url)
    else if (is(token, TokenType.URL) && isLocalUrl(url.url)) parts.push('url(', url, ')')
    else parts.push(token[1])
  }
  return parts
}

function readComposition(words: CSSToken[], selector: CSSToken[]): Composition {
  const values = words
    .slice(1)
    .filter((token) => is(token, TokenType.Ident) || is(token, TokenType.String))
    .map(valueOf)
  const hasSource = values[values.length - 2] === 'from'
  const isOneClass = selector.length === 3 && is(selector[0], TokenType.Delim, /^\.$/)
  return {
    className: isOneClass ? valueOf(selector[1]) : undefined,
    names: hasSource ? values.slice(0, -2) : values,
    from: hasSource ? values[values.length - 1] : undefined,
    start: words[0]![2],
  }
}

export function scanStyle(text: Text, scoped = isCssModule(text.file)): StyleScan {
  const all = balancedTokens(text)
  const scan: StyleScan = {
    parts: [],
    imports: [],
    classes: [],
    mentionedClasses: all
      .filter((token, at) => is(token, TokenType.Ident) && is(all[at - 1], TokenType.Delim, /^\.$/))
      .map(valueOf),
    compositions: [],
    directives: findDirectives(all),
  }
  let selector: CSSToken[] = []
  for (const tokens of statements(all)) {
    const words = tokens.filter((token) => !isBlank(token))
    const [first] = words
    const isRule = is(words[words.length - 1], TokenType.OpenCurly)
    if (isRule) selector = words
    if (is(first, TokenType.AtKeyword, /^import$/i)) {
      const target = words.find((token) => is(token, TokenType.String) || is(token, TokenType.URL))
      const rest = words
        .slice(is(words[1], TokenType.Function) ? 4 : 2)
        .filter((token) => !is(token, TokenType.Semicolon))
      if (!target || rest.length || !isLocalUrl(valueOf(target))) {
        const message =
          'A script can only @import a file of its own folder, with no conditions.\n' +
          'Copy the rules here (@font-face may name any URL), or link the stylesheet from the page.'
        fail('unsupported', text.file, locate(text, first![2]), message)
      }
      scan.imports.push({ specifier: valueOf(target), start: target[2] })
    } else if (scoped && !isRule && is(first, TokenType.Ident, /^composes$/)) {
      scan.compositions.push(readComposition(words, selector))
      if (is(words[words.length - 1], TokenType.CloseCurly)) scan.parts.push('}')
    } else {
      const isSelector =
        isRule && (!is(first, TokenType.AtKeyword) || is(first, TokenType.AtKeyword, /^scope$/))
      for (const part of scoped && isSelector ? scopeSelector(tokens) : findUrls(tokens))
        scan.parts.push(part)
    }
  }
  const names = scan.parts.flatMap((part) =>
    typeof part === 'object' && 'className' in part ? part.className : [],
  )
  scan.classes = [...new Set(names)]
  return scan
}

/** What Tailwind, UnoCSS, Sass and PostCSS read in a stylesheet, and a browser skips without a word. */
import { TokenType, type CSSToken } from '@csstools/css-tokenizer'

const DIRECTIVES: Partial<Record<TokenType, RegExp>> = {
  [TokenType.AtKeyword]:
    /^@(?:apply|tailwind|theme|utility|variants?|custom-variant|reference|source|plugin|config|screen|responsive|unocss|value|mixin|define-mixin|include|extend|use|forward|each|for|if|custom-media|custom-selector)$/,
  [TokenType.Function]: /^(?:theme|screen|--theme|--spacing|--alpha)\($/,
  [TokenType.Ident]: /^--(?:at-apply|uno-apply|uno)$/,
}

/** The first use of each. */
export function findDirectives(tokens: CSSToken[]): { name: string; start: number }[] {
  const found = new Map<string, number>()
  tokens.forEach(([type, text, start], at) => {
    const next = tokens[at + 1]
    const variable = type === TokenType.Delim && text === '$' && next?.[0] === TokenType.Ident
    const name = variable ? 'A $variable' : DIRECTIVES[type]?.test(text) && text.replace('(', '()')
    if (name && !found.has(name)) found.set(name, start)
  })
  return [...found].map(([name, start]) => ({ name, start }))
}

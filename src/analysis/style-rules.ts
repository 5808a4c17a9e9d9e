/** Which properties each selector of a stylesheet sets. */
export type RuleOutline = Record<string, string[]>

const COMMENT_OR_TEXT = /\/\*[^]*?\*\/|\\.|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|url\([^"')]*\)/g
/** These bring rules or declarations that the text does not show. */
const INDIRECT = /@(?:import|tailwind|apply|unocss|reference|mixin|include|extend)\b/
/** A comma that is in no brackets. */
const SEPARATOR = /,(?![^([]*[)\]])/

/** Nothing if the text alone does not tell, or if its rules nest. */
export function outlineRules(css: string): RuleOutline | undefined {
  const text = css.replace(COMMENT_OR_TEXT, (match) =>
    match.startsWith('/*') ? '' : match.replace(/[{};]/g, ''),
  )
  if (INDIRECT.test(text)) return undefined
  const rules = new Map<string, Set<string>>()
  const open: string[] = []
  for (const [, statement, end] of text.matchAll(/([^{};]*)([{};]|$)/g)) {
    const words = statement!.trim().replace(/\s+/g, ' ')
    const holder = open.at(-1)
    const isInRule = !!holder && !holder.startsWith('@')
    if (end === '{') {
      if (isInRule) return undefined
      open.push(words)
      continue
    }
    if (isInRule && words && !open.some((prelude) => /^@[\w-]*keyframes/.test(prelude))) {
      for (const selector of holder.split(SEPARATOR).map((part) => part.trim()))
        rules.set(selector, (rules.get(selector) ?? new Set<string>()).add(words.split(':')[0]!.trim()))
    }
    if (end === '}') open.pop()
  }
  return Object.fromEntries([...rules].map(([selector, properties]) => [selector, [...properties]]))
}

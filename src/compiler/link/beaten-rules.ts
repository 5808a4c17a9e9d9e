/** A script's stylesheet comes last, so a fork of one of the app's beats the rules that followed its original. */
import { outlineRules, type RuleOutline } from '../../analysis/style-rules.js'
import type { Stylesheet } from '../../manifest/format.js'

/** A selector's specificity, as text. There is none where a pseudo-class such as `:is()` takes it from a list. */
function weightOf(selector: string): string | undefined {
  if (selector.includes('(')) return undefined
  const bare = selector
    .replace(/\\./g, '_')
    .replace(/\[[^\]]*]/g, '.a')
    .replace(/::|:(?=before|after|first-l)/g, ' ')
  return [/#/g, /[.:]/g, /(?:^|[\s>+~])[a-z]/gi].map((part) => bare.match(part)?.length ?? 0).join()
}

/** The tag that a selector asks of the element that it styles. */
const tagOf = (selector: string): string | undefined =>
  /(?:^|[\s>+~])([a-z][\w-]*)[^\s>+~]*$/i.exec(selector.replace(/\[[^\]]*]|\(.*\)/g, ''))?.[1]?.toLowerCase()

const mayBeEqual = (a?: string, b?: string): boolean => !a || !b || a === b

/** Shorthands that set properties of another name. */
const FAMILIES: [RegExp, string][] = [
  [/^line-height$/, 'font'],
  [/^(?:top|right|bottom|left)$/, 'inset'],
  [/^(?:row|column)-gap$/, 'gap'],
  [/^(?:align|justify)-/, 'place'],
]

/** Longhands of one family count as one property, which can name a rule too many but none too few. */
const familyOf = (property: string): string =>
  property.startsWith('--')
    ? property
    : (FAMILIES.find(([members]) => members.test(property))?.[1] ??
      property
        .toLowerCase()
        .replace(/^-\w+-/, '')
        .split('-')[0]!)

function describe([selector, properties]: [string, string[]]) {
  return {
    selector,
    weight: weightOf(selector),
    tag: tagOf(selector),
    families: new Set(properties.map(familyOf)),
  }
}

function rivalsIn(later: RuleOutline, own: ReturnType<typeof describe>[]): string[] {
  return Object.entries(later).flatMap((rule) => {
    const { selector, weight, tag, families } = describe(rule)
    const isRival = own.some(
      (other) =>
        mayBeEqual(weight, other.weight) &&
        mayBeEqual(tag, other.tag) &&
        (families.has('all') ||
          other.families.has('all') ||
          [...families].some((family) => other.families.has(family))),
    )
    return isRival ? selector : []
  })
}

/** The sheets that follow one and have rules that only their order lets win, each with those where they are known. */
export function beatenRules(
  css: string,
  original: Stylesheet,
  cascade: Stylesheet[],
): { file: string; selectors?: string[] }[] {
  const outline = outlineRules(css)
  const own = outline && Object.entries(outline).map(describe)
  const place = cascade.indexOf(original)
  // Lazy chunks load in any order.
  return cascade
    .filter(({ lazy }, at) => at !== place && (lazy || at > place))
    .map(({ file, rules }) => ({
      file,
      selectors: rules && (own ? rivalsIn(rules, own) : Object.keys(rules)),
    }))
    .filter(({ selectors }) => selectors?.length !== 0)
}

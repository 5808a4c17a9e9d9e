/** Puts the rules for one of the app's CSS modules right after that module's own, so that later rules still beat them. */
import type { StyleRoot } from '../../../runtime/api.js'

type RuleHolder = CSSStyleSheet | CSSGroupingRule

interface Position {
  holder: RuleHolder
  index: number
}

/** Marks the sheets that scripts adopt, which name the app's classes without being the app's. */
export const OF_A_SCRIPT = Symbol.for('unplugin-overrides.sheet')

function readRules(holder: RuleHolder): CSSRule[] | undefined {
  try {
    return [...holder.cssRules]
  } catch {
    // A stylesheet from another origin cannot be read without CORS.
    return undefined
  }
}

const rulesOf = (holder: RuleHolder): CSSRule[] => readRules(holder) ?? []

/** A widget often adopts its own stylesheet. */
const sheetsOf = (root: StyleRoot): CSSStyleSheet[] => [
  ...root.styleSheets,
  ...(root.adoptedStyleSheets ?? []).filter((sheet) => !(OF_A_SCRIPT in sheet)),
]

export const hasUnreadableSheet = (root: StyleRoot): boolean =>
  sheetsOf(root).some((sheet) => !readRules(sheet))

/** A layer's rules lose to all that are in none, so the place is inside it. */
const isLayer = (rule: CSSRule): rule is CSSGroupingRule =>
  'cssRules' in rule && rule.cssText.startsWith('@layer')

function mentions(rule: CSSRule, selectors: RegExp): boolean {
  if ('selectorText' in rule) return selectors.test(rule.selectorText as string)
  return 'cssRules' in rule && rulesOf(rule as CSSGroupingRule).some((inner) => mentions(inner, selectors))
}

function findPositions(holder: RuleHolder, selectors: RegExp): Position[] {
  return rulesOf(holder).flatMap((rule, index) => {
    if (isLayer(rule)) return findPositions(rule, selectors)
    return mentions(rule, selectors) ? { holder, index: index + 1 } : []
  })
}

/**
 * Returns the function that takes the rules away, or nothing if the module's rules are not to be found.
 * @param classNames As the app has them, escaped for a selector.
 */
export function placeInCascade(
  root: StyleRoot,
  text: string,
  classNames: string[],
): (() => void) | undefined {
  const names = classNames.map((name) => name.replace(/\W/g, '\\$&')).join('|')
  const selectors = new RegExp(`\\.(?:${names})(?![\\w\\\\-])`)
  const position =
    names &&
    sheetsOf(root)
      .flatMap((sheet) => findPositions(sheet, selectors))
      .pop()
  if (!position) return undefined
  const { holder, index } = position
  // As one rule, the text needs no splitting, and goes in one step.
  holder.insertRule(`@media all {${text}\n}`, index)
  const rule = holder.cssRules[index]!
  return () => {
    const at = rulesOf(holder).indexOf(rule)
    if (at >= 0) holder.deleteRule(at)
  }
}

/** What a stylesheet that was written for a page needs, to mean the same in a shadow root. */

type RuleHolder = CSSStyleSheet | CSSGroupingRule

/** The rules that browsers ignore in a shadow root. What a document declares with them holds in its shadow roots too. */
export const DOCUMENT_RULE =
  /@(?:font-face|font-feature-values|font-palette-values|counter-style|property)\b/i

const isGroup = (rule: CSSRule): rule is CSSGroupingRule => 'insertRule' in rule

/** Leaves those rules alone in the sheet, under the conditions that they had. */
export function keepDocumentRules(holder: RuleHolder): void {
  for (let at = holder.cssRules.length - 1; at >= 0; at--) {
    const rule = holder.cssRules[at]!
    if (rule.cssText.search(DOCUMENT_RULE) === 0) continue
    const mayHoldSome = isGroup(rule) && !('selectorText' in rule)
    if (mayHoldSome) keepDocumentRules(rule)
    if (!mayHoldSome || !rule.cssRules.length) holder.deleteRule(at)
  }
}

/** `:root` with the classes and attributes that follow it, or a string or an escape, which is to stay as it is. */
const ROOT_SELECTOR = /"(?:\\.|[^"])*"|\\.|:root(?![\w-])((?:[.#](?:\\.|[\w-])+|\[[^\]]*\])*)/g

/** Themes set their variables on `:root`, which matches nothing in a shadow root. */
export function useHostAsRoot(holder: RuleHolder): void {
  for (const rule of holder.cssRules) {
    if (isGroup(rule)) useHostAsRoot(rule)
    const styleRule = rule as CSSStyleRule
    if (!styleRule.selectorText?.includes(':root')) continue
    styleRule.selectorText = styleRule.selectorText.replace(ROOT_SELECTOR, (text, rest?: string) =>
      rest === undefined ? text : rest ? `:host(${rest})` : ':host',
    )
  }
}

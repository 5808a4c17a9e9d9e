import { diffArrays } from 'diff'
import { type Declaration, type Rule, readRules } from './css-rules.js'

export interface DeclarationChange {
  property: string
  before?: string
  after?: string
}

export interface RuleChange {
  path: string[]
  /** A rule that `moved` has another place in the cascade, and may have changed as well. */
  change: 'added' | 'removed' | 'changed' | 'moved'
  declarations: DeclarationChange[]
}

interface Pair<Item> {
  before?: Item
  after?: Item
  inOrder: boolean
}

/** Matches items that are the same and in order, and then what is left by `identity`. Equal pairs are left out. */
function pairUp<Item>(
  before: Item[],
  after: Item[],
  content: (item: Item) => string,
  identity: (item: Item) => string,
) {
  const numbered = (items: Item[]) => items.map((item) => ({ item, content: content(item) }))
  const parts = diffArrays(numbered(before), numbered(after), {
    comparator: (a, b) => a.content === b.content,
  })
  const pairs: (Pair<Item> & { gap: number })[] = []
  let gap = 0
  for (const { added, removed, value } of parts) {
    if (!added && !removed) {
      gap++
      continue
    }
    const [side, otherSide] = added ? (['after', 'before'] as const) : (['before', 'after'] as const)
    for (const { item } of value) {
      const open = pairs.filter((pair) => !pair[side] && identity(pair[otherSide]!) === identity(item))
      const match = open.find((pair) => pair.gap === gap) ?? open[0]
      if (match) Object.assign(match, { [side]: item, inOrder: match.gap === gap })
      else pairs.push({ [side]: item, inOrder: true, gap })
    }
  }
  return pairs
}

const diffDeclarations = (before: Declaration[], after: Declaration[]): DeclarationChange[] =>
  pairUp(
    before,
    after,
    ({ key }) => key,
    ({ property }) => property,
  ).map((pair) => ({
    property: (pair.after ?? pair.before)!.property,
    before: pair.before?.value,
    after: pair.after?.value,
  }))

function describe({ before, after, inOrder }: Pair<Rule>): RuleChange {
  const declarations = diffDeclarations(before?.declarations ?? [], after?.declarations ?? [])
  const inPlace = inOrder && declarations.length > 0
  const change = !before ? 'added' : !after ? 'removed' : inPlace ? 'changed' : 'moved'
  return { path: (after ?? before)!.path, change, declarations }
}

/** What changed between two stylesheets, by rule and declaration. Throws if either does not parse. */
export function diffCss(before: string, after: string): RuleChange[] {
  const content = ({ key, declarations }: Rule) => JSON.stringify([key, declarations.map((one) => one.key)])
  return pairUp(readRules(before), readRules(after), content, ({ key }) => key).map(describe)
}

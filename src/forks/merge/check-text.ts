/** The checks of a result that need only its text, and so hold whatever made it. */
import globals from 'globals'
import { groupBy } from '../../common/group-by.js'
import { remember } from '../../common/remember.js'
import { scopesOf } from '../syntax/scopes.js'
import { isContent, type Node, type Tree } from '../syntax/tree.js'

export interface Fault {
  reason: string
  /** Where it is in the result. */
  offset: number
  /** The nodes of the result that are at fault, if any can be named. */
  nodes: Node[]
}

export const UNPARSED = 'The two changes together do not parse as they should.'

/** What a result is held against. A fault that these have already is not the merge's. */
export interface References {
  ours: Tree
  theirs: Tree
  base?: Tree
}

const repeats = new WeakMap<Tree, Map<string, Node[][]>>()

/** The groups of items that share a key, and of declarations that share a name. */
function repeatsIn(tree: Tree): Map<string, Node[][]> {
  return remember(repeats, tree, () => {
    // A module may be imported twice, and what its names declare is counted apart.
    const isKeyed = ({ key, declares, type }: Node): boolean =>
      key !== undefined && !declares && !type.startsWith('Import')
    const lists = groupBy(tree.nodes.filter(isKeyed), ({ parent }) => parent).values()
    const groups = [...lists].flatMap((items) => [...groupBy(items, ({ key }) => key).values()])
    const repeated = [...groups, ...scopesOf(tree).declarations()].filter(({ length }) => length > 1)
    return groupBy(repeated, ([first]) => first!.key ?? first!.name!.text)
  })
}

/** How many of something the result may have: what each side has, and what both added to the base. */
function allowance(count: (tree: Tree) => number, { ours, theirs, base }: References): number {
  return Math.max(count(ours), count(theirs), base ? count(ours) + count(theirs) - count(base) : 0)
}

export function findRepeats(result: Tree, references: References): Fault[] {
  return [...repeatsIn(result)].flatMap(([key, groups]) => {
    const surplus = (tree: Tree): number =>
      (repeatsIn(tree).get(key) ?? []).reduce((sum, { length }) => sum + length - 1, 0)
    if (surplus(result) <= allowance(surplus, references)) return []
    const nodes = groups.flat()
    return { reason: `\`${key}\` would be there twice.`, offset: nodes[0]!.start, nodes }
  })
}

export function findParseErrors(result: Tree, references: References): Fault[] {
  return [...groupBy(result.errors, ({ kind }) => kind)].flatMap(([kind, errors]) => {
    const count = (tree: Tree): number => tree.errors.filter((error) => error.kind === kind).length
    return errors.length > allowance(count, references)
      ? { reason: UNPARSED, offset: errors[0]!.offset, nodes: [] }
      : []
  })
}

const isGlobal = (name: string): boolean =>
  Object.hasOwn(globals.browser, name) || Object.hasOwn(globals.builtin, name)

/** Names that nothing declares, though they are not the page's and none of the `models` does without them. */
export function findUnbound(result: Tree, models: Tree[]): Fault[] {
  const known = new Set(models.flatMap((tree) => scopesOf(tree).unbound.map(({ name }) => name!.text)))
  return scopesOf(result)
    .unbound.filter(({ name }) => !known.has(name!.text) && !isGlobal(name!.text))
    .map((use) => ({
      reason: `\`${use.name!.text}\` is no longer declared.`,
      offset: use.start,
      nodes: [use],
    }))
}

const counts = new WeakMap<Tree, Map<string, number>>()

const wordsOf = (tree: Tree): Map<string, number> =>
  remember(counts, tree, () => {
    const words = new Map<string, number>()
    for (const node of tree.nodes)
      if (isContent(node)) words.set(node.value!, (words.get(node.value!) ?? 0) + 1)
    return words
  })

/**
 * Whether the result has each word as often as the two sides' edits make it. `isShared` tells the words of edits
 * that both sides made, which count once.
 */
export function addsUp(
  result: Tree,
  { base, ours, theirs }: Required<References>,
  isShared: (word: string, ourChange: number, theirChange: number) => boolean,
): boolean {
  const tables = [result, base, ours, theirs].map(wordsOf)
  const holds = (word: string): boolean => {
    const [now = 0, old = 0, inOurs = 0, inTheirs = 0] = tables.map((words) => words.get(word))
    return now === inOurs + inTheirs - old || isShared(word, inOurs - old, inTheirs - old)
  }
  return tables.every((words) => [...words.keys()].every(holds))
}

/** Merges by syntax tree, reads the result again, and turns whatever fails a check into a conflict. */
import { tryToRead } from '../syntax/read.js'
import { isContent, isParenthesis, within, type Node, type Reader, type Tree } from '../syntax/tree.js'
import { assemble, type Merged } from './assemble.js'
import { findMisnamings, type Misnaming } from './check-names.js'
import { addsUp, findParseErrors, findRepeats, UNPARSED } from './check-text.js'
import type { Plan } from './plan.js'
import { print } from './print.js'
import { reconcile } from './reconcile.js'
import { isComment, type Edit, type Side, type SideName } from './side.js'

/** The text when every conflict goes to one side, and to the other. With no conflict they are the same. */
export interface Outcome {
  ours: string
  theirs: string
  reasons: string[]
}

interface Attempt {
  merged: Merged
  text: string
  tree?: Tree
  /** The merged node for each node of the tree, by its index. */
  origins: Merged[]
  /** The offset from which the text does not say what it was printed from. */
  misread?: number
}

/** Each round puts at least one more edit in conflict. */
const MOST_ROUNDS = 20

const counts = (node: Node): boolean => !isParenthesis(node) && !isComment(node)

/** Notes the merged node for each node of the result. It gives the offset at which they first differ, if they do. */
function align(node: Node, merged: Merged, origins: Merged[]): number | undefined {
  if (node.type !== merged.model.type || node.value !== merged.model.value) return node.start
  origins[node.index] = merged
  const { children } = merged
  let at = 0
  for (const child of node.children) {
    if (!counts(child)) continue
    while (at < children.length && !counts(children[at]!.model)) at++
    const difference = at < children.length ? align(child, children[at++]!, origins) : child.start
    if (difference !== undefined) return difference
  }
  while (at < children.length && !counts(children[at]!.model)) at++
  return at < children.length ? node.to : undefined
}

function findFaults({ tree, origins, misread }: Attempt, plan: Plan): Misnaming[] {
  if (!tree || misread !== undefined) return [{ reason: UNPARSED, offset: misread!, edits: [] }]
  const references = { base: plan.base, ours: plan.ours.tree, theirs: plan.theirs.tree }
  // An item that was given another key is no new item, and its key's leaf has the edit.
  const editOf = (node: Node): Edit | undefined =>
    origins[node.index]!.edit ?? origins[node.children[0]?.index ?? node.index]?.edit
  const repeats = findRepeats(tree, references)
  const faults = repeats.length ? repeats : findParseErrors(tree, references)
  return [
    ...faults.map(({ nodes, ...fault }) => ({ ...fault, edits: nodes.map(editOf) })),
    ...findMisnamings(tree, origins, plan),
  ]
}

/** The edit of one side that is nearest to a place in the result, of those that are not in conflict yet. */
function nearestEdit(side: Side, offset: number, root: Merged, plan: Plan): Edit | undefined {
  let place = 0
  for (
    let node: Merged | undefined = root;
    node;
    node = node.children.findLast((child) => child.offset <= offset)
  )
    place = node.base?.start ?? place
  const distanceOf = ({ parent, at }: Edit): number =>
    Math.abs((parent.children[at]?.start ?? parent.to) - place)
  const open = side.edits.filter((edit) => !plan.disputed.has(edit))
  return open.sort((a, b) => distanceOf(a) - distanceOf(b))[0]
}

/** The words that both sides added or both took away. */
function sharedWords({ base, ours, theirs, coveredBy, carriedBy }: Plan): Set<string | undefined> {
  const isChangedBy = (side: Side, old: Node): boolean => side.versionOf(old)?.value !== old.value
  const taken = base.nodes.filter(
    (old) => isContent(old) && isChangedBy(ours, old) && isChangedBy(theirs, old),
  )
  const joined = [...carriedBy.keys()].filter(({ inserted }) => inserted.some(({ key }) => key !== undefined))
  const added = [...coveredBy.keys(), ...joined].flatMap(({ side, parent, inserted }) =>
    parent.value === undefined
      ? inserted.flatMap((node) => within(side.tree, node))
      : side.versionOf(parent)!,
  )
  return new Set([...taken, ...added].map(({ value }) => value))
}

/** The text when every conflict goes to one side, and what that text turns out to be when it is read. */
function attempt(plan: Plan, winner: SideName, reader: Reader): Attempt {
  const merged = assemble(plan, winner)
  const text = print(merged, plan)
  const tree = tryToRead(reader, text)
  const origins: Merged[] = []
  if (typeof tree === 'number') return { merged, text, origins, misread: tree }
  return { merged, text, origins, tree, misread: align(tree.root, merged, origins) }
}

/** It gives nothing where the result fails a check and no edit can be blamed. */
export function mergeTrees(base: Tree, ours: Side, theirs: Side, reader: Reader): Outcome | undefined {
  const plan = reconcile(base, ours, theirs)
  let smallest: Outcome | undefined
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const result = attempt(plan, 'theirs', reader)
    const faults = findFaults(result, plan)
    const before = new Set(plan.disputed)
    const isOursAndOpen = (edit: Edit | undefined): boolean => edit?.side === ours && !before.has(edit)
    for (const { reason, offset, edits } of faults)
      plan.dispute(
        reason,
        ...edits,
        edits.some(isOursAndOpen) ? undefined : nearestEdit(ours, offset, result.merged, plan),
      )
    if (faults.length) continue

    if (!plan.disputed.size) {
      const shared = sharedWords(plan)
      const isRight = addsUp(result.tree!, { base, ours: ours.tree, theirs: theirs.tree }, (word) =>
        shared.has(word),
      )
      return isRight ? { ours: result.text, theirs: result.text, reasons: [] } : undefined
    }
    // Whoever keeps the fork's side should get code that parses, so the conflict grows until that does.
    const other = attempt(plan, 'ours', reader)
    const outcome = { ours: other.text, theirs: result.text, reasons: [...plan.reasons] }
    if (other.misread === undefined) return outcome
    smallest ??= outcome
    const culprit = nearestEdit(theirs, other.misread, other.merged, plan)
    if (!culprit) break
    plan.dispute(outcome.reasons[0]!, culprit)
  }
  return smallest
}

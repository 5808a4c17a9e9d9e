/** Weighs the two sides' edits against each other, and finds those that are in conflict. */
import { groupBy } from '../../common/group-by.js'
import { STRING, type Node, type Tree } from '../syntax/tree.js'
import { followMoves, neighboursOf } from './moves.js'
import { Plan } from './plan.js'
import { findSharedEdits } from './shared-edits.js'
import { isComment, isOnlyFormatting, isUnordered, type Edit, type Side } from './side.js'

export const BOTH_CHANGED = 'Both sides changed the same code.'
const BOTH_ADDED = 'Both sides add code at the same place.'
const BOTH_MOVED = 'Both sides moved or wrapped the same code.'
const DELETED = 'One side changed code that the other deleted or rewrote.'
const DISPLACED = 'One side adds code at a place that the other moved or rewrote.'

const codeOf = (edits: Edit[]): Node[] =>
  edits.flatMap(({ inserted }) => inserted).filter((node) => !isComment(node) && node.order !== 'first')

/** `ours` and `theirs` are the edits among the children of one node. */
function findClashes(ours: Edit[], theirs: Edit[], plan: Plan): void {
  for (const edit of ours) {
    for (const old of edit.removed) {
      const other = plan.theirs.removalOf(old)
      if (!other || other.parent !== edit.parent || plan.isSettled(other)) continue
      if (edit.inserted.length && other.inserted.length) plan.dispute(BOTH_CHANGED, edit, other)
      else if (edit.inserted.length || other.inserted.length) plan.dispute(DELETED, edit, other)
    }
  }

  const insertionsOf = (edits: Edit[]): Map<number, Edit[]> =>
    groupBy(
      edits.filter((edit) => !edit.removed.length && codeOf([edit]).length && !isOnlyFormatting(edit)),
      ({ at }) => at,
    )
  const theirInsertions = insertionsOf(theirs)
  for (const [at, edits] of insertionsOf(ours)) {
    const both = [...edits, ...(theirInsertions.get(at) ?? [])]
    if (both.length > edits.length && !codeOf(both).every(isUnordered)) plan.dispute(BOTH_ADDED, ...both)
  }

  // With one argument more or less, the other side's arguments mean something else.
  const countOf = (nodes: Node[]): number => nodes.filter(({ order }) => order === 'positional').length
  const [ourPlaces, theirPlaces] = [ours, theirs].map((edits) =>
    edits.filter(({ removed, inserted }) => countOf(removed) + countOf(inserted) > 0),
  ) as [Edit[], Edit[]]
  const both = [...ourPlaces, ...theirPlaces]
  const shifts = both.some(({ removed, inserted }) => countOf(removed) !== countOf(inserted))
  if (ourPlaces.length && theirPlaces.length && shifts) plan.dispute(BOTH_CHANGED, ...both)
}

/** An insertion needs its place: the other side must have left it beside what it was written for. */
function checkPlace(edit: Edit, plan: Plan): void {
  const other = plan.opposite(edit.side)
  const [item] = codeOf([edit]).filter((node) => !isUnordered(node))
  if (!item || edit.removed.length || isOnlyFormatting(edit)) return
  const neighbours = neighboursOf(edit)
  const removals = neighbours.map((old) => old && other.removalOf(old))
  if (!removals.some(Boolean)) return

  const [before, after] = neighbours.map((old) => old && other.versionOf(old))
  const areSwapped = before && after && before.parent === after.parent && before.position > after.position
  const list = edit.parent.children.filter(({ field }) => field === item.field)
  const isRewritten =
    list.every((old) => other.removalOf(old)) && removals.some((gone) => gone?.inserted.length)
  if (removals.every(Boolean) || areSwapped || isRewritten) plan.dispute(DISPLACED, edit, ...removals)
}

/** An edit needs the node that it was made in, and a move needs the node that it moves. */
function checkGround(edit: Edit, plan: Plan): void {
  const { side, parent, removed, inserted } = edit
  const other = plan.opposite(side)
  const onlyDeletes = removed.length > 0 && !inserted.length && !removed.some((old) => other.versionOf(old))
  if (!other.versionOf(parent) && !plan.isSettled(edit) && !onlyDeletes && !isOnlyFormatting(edit))
    plan.dispute(DELETED, edit, other.removalOf(parent))
  if (plan.coveredBy.has(edit)) return

  for (const old of side.arrivalsOf(edit)) {
    const [ownRemoval, otherRemoval] = [side.removalOf(old)!, other.removalOf(old)]
    if (!otherRemoval || plan.carriedBy.has(otherRemoval) || plan.carriedBy.has(ownRemoval)) continue
    const otherVersion = other.versionOf(old)
    if (!otherVersion) plan.dispute(DELETED, edit, otherRemoval)
    else if (!plan.coveredBy.has(other.insertionOf(otherVersion)!))
      plan.dispute(BOTH_MOVED, edit, otherRemoval)
  }
}

/** The expression, such as `price * 2`, whose value an edit changes. Wording that is joined to it is apart from it. */
function formulaOf(edit: Edit): Node | undefined {
  const { side, parent, removed, inserted } = edit
  const isLeaf = parent.value !== undefined
  let node = parent
  if (isLeaf && parent.type === STRING && parent.parent!.formula !== 'comparison') return undefined
  if (isOnlyFormatting(edit) || isComment(parent) || (!isLeaf && [...removed, ...inserted].every(isComment)))
    return undefined
  if (!isLeaf && !parent.formula) {
    const isOperand =
      inserted[0]?.formula && removed.length === 1 && side.versionOf(removed[0]!)?.parent!.formula
    if (!isOperand) return undefined
    node = removed[0]!
  }
  while (node.parent?.formula) node = node.parent
  return node
}

function checkFormulas(plan: Plan): void {
  const covers = new Set(plan.coveredBy.values())
  const [ours, theirs] = [plan.ours, plan.theirs].map(({ edits }) =>
    groupBy(
      edits.filter((edit) => !plan.coveredBy.has(edit) && !covers.has(edit)),
      formulaOf,
    ),
  )
  for (const [formula, edits] of ours!)
    if (formula && theirs!.has(formula)) plan.dispute(BOTH_CHANGED, ...edits, ...theirs!.get(formula)!)
}

export function reconcile(base: Tree, ours: Side, theirs: Side): Plan {
  const plan = new Plan(base, ours, theirs)
  const edits = [...ours.edits, ...theirs.edits]
  const contested = [...new Set(ours.edits.map(({ parent }) => parent))].filter(
    (old) => theirs.editsIn(old).length,
  )
  const [leaves, branches] = [true, false].map((isLeaf) =>
    contested.filter(({ value }) => (value !== undefined) === isLeaf),
  )

  for (const leaf of leaves!) {
    const [ourEdit, theirEdit] = [ours.editsIn(leaf)[0]!, theirs.editsIn(leaf)[0]!]
    if (ours.versionOf(leaf)!.value === theirs.versionOf(leaf)!.value) plan.coveredBy.set(ourEdit, theirEdit)
    else plan.dispute(BOTH_CHANGED, ourEdit, theirEdit)
  }
  for (const parent of branches!) findSharedEdits(ours.editsIn(parent), theirs.editsIn(parent), plan)
  for (const edit of edits) followMoves(edit, plan)

  const isOpen = (edit: Edit): boolean => !plan.isSettled(edit)
  for (const parent of branches!)
    findClashes(ours.editsIn(parent).filter(isOpen), theirs.editsIn(parent).filter(isOpen), plan)
  for (const edit of edits) checkGround(edit, plan)
  for (const edit of edits.filter(isOpen)) checkPlace(edit, plan)
  checkFormulas(plan)
  return plan
}

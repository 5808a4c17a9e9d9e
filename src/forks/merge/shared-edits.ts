/** Finds what both sides did, so that it is done once. */
import { groupBy } from '../../common/group-by.js'
import { isParenthesis, type Node } from '../syntax/tree.js'
import type { Plan } from './plan.js'
import { isSubsequence } from './sequences.js'
import { isComment, type Edit } from './side.js'

/** Whether two inserted nodes are the same, but for edits inside what they bring from the base. */
function areSame(ours: Node, theirs: Node, plan: Plan): boolean {
  const [ourBase, theirBase] = [plan.ours.baseOf(ours), plan.theirs.baseOf(theirs)]
  if (ourBase && theirBase) return ourBase === theirBase
  if (ours.hash === theirs.hash) return true
  if (ourBase || theirBase || ours.type !== theirs.type || ours.value !== theirs.value) return false
  const [left, right] = [ours, theirs].map(({ children }) =>
    children.filter((child) => !isParenthesis(child)),
  )
  return left!.length === right!.length && left!.every((child, at) => areSame(child, right![at]!, plan))
}

/** Where both replace one stretch and one side's nodes are all among the other's, the longer list does for both. */
function coverStretches(ours: Edit[], theirs: Edit[], plan: Plan): void {
  const stretchOf = ({ at, removed }: Edit): string => `${at} ${removed.length}`
  const theirStretches = groupBy(theirs, stretchOf)
  for (const [stretch, ourEdits] of groupBy(ours, stretchOf)) {
    const theirEdits = theirStretches.get(stretch)
    if (!theirEdits) continue
    const [ourNodes, theirNodes] = [ourEdits, theirEdits].map((edits) =>
      edits.flatMap(({ inserted }) => inserted),
    )
    if (!ourNodes!.length !== !theirNodes!.length) continue
    if (isSubsequence(ourNodes!, theirNodes!, (a, b) => areSame(a, b, plan)))
      for (const edit of ourEdits) plan.coveredBy.set(edit, theirEdits[0]!)
    else if (isSubsequence(theirNodes!, ourNodes!, (a, b) => areSame(b, a, plan)))
      for (const edit of theirEdits) plan.coveredBy.set(edit, ourEdits[0]!)
  }
}

/** Two new imports from one module become one, where what ours adds to theirs is a list of names. */
function joinImports(edit: Edit, ours: Node, theirs: Node, plan: Plan): void {
  const isNamed = ({ type }: Node): boolean => type === 'ImportSpecifier'
  const extra = ours.children.filter(
    ({ field, hash }) => field === 'specifiers' && !theirs.children.some((other) => other.hash === hash),
  )
  const last = theirs.children.findLast(isNamed)
  if (!extra.length) plan.coveredBy.set(edit, plan.theirs.insertionOf(theirs)!)
  else if (last && extra.every(isNamed)) plan.carry({ edit, place: 'after', nodes: extra }, last)
}

/** In CSS, `margin` undoes `margin-top`. */
const shorthandOf = ({ type, key }: Node): string | undefined =>
  type === 'decl' && !key!.startsWith('-') ? key!.replace(/-.*/, '') : undefined

/** Two new items with one key are the same item, wherever each side put it. */
function joinByKey(ours: Edit[], theirs: Edit[], plan: Plan): void {
  const added = theirs.flatMap(({ inserted }) => inserted).filter((node) => node.key !== undefined)
  const [byKey, byShorthand] = [groupBy(added, ({ key }) => key), groupBy(added, shorthandOf)]
  for (const edit of ours) {
    const [item, another] = edit.inserted.filter((node) => !isComment(node))
    if (item?.key === undefined || another || edit.removed.length || plan.isSettled(edit)) continue
    const shorthand = shorthandOf(item)
    const related = byKey.get(item.key) ?? (shorthand ? byShorthand.get(shorthand) : undefined)
    const twin = related?.find(({ key }) => key === item.key || key === shorthand || item.key === shorthand)
    const theirEdit = twin && plan.theirs.insertionOf(twin)!
    if (!theirEdit || plan.coveredBy.has(theirEdit)) continue

    const comments = edit.inserted.filter(isComment)
    const isSame = item.order && areSame(item, twin, plan)
    if (isSame && comments.length) plan.carry({ edit, place: 'before', nodes: comments }, twin)
    else if (isSame) plan.coveredBy.set(edit, theirEdit)
    else if (item.type === 'ImportDeclaration') {
      if (!comments.length && !plan.ours.baseOf(item)) joinImports(edit, item, twin, plan)
    } else {
      // Side by side, they show as one conflict.
      if (item.order) edit.at = theirEdit.at
      plan.dispute(
        `Both sides add \`${item.key.replace(/^(?:let|type) /, '')}\`, and not alike.`,
        edit,
        theirEdit,
      )
    }
  }
}

/** `ours` and `theirs` are the edits among the children of one node. */
export function findSharedEdits(ours: Edit[], theirs: Edit[], plan: Plan): void {
  coverStretches(ours, theirs, plan)
  joinByKey(ours, theirs, plan)
}

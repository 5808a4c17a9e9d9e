/** Lets an edit follow the code that it was made in, where the other side moved that code. */
import { isListed, PUNCTUATION, type Node } from '../syntax/tree.js'
import type { Plan } from './plan.js'
import { isComment, trails, type Edit } from './side.js'

/** The nodes of the base on either side of an edit. */
export const neighboursOf = ({ parent, at, removed }: Edit): [Node | undefined, Node | undefined] => [
  parent.children[at - 1],
  parent.children[at + removed.length],
]

function followInsertion(edit: Edit, plan: Plan): void {
  const other = plan.opposite(edit.side)
  const { inserted: nodes } = edit
  const [before, after] = neighboursOf(edit).map((old) =>
    old && isListed(old) ? other.movedTo(old) : undefined,
  )
  if (before && before.next === after && after) plan.carry({ edit, place: 'after', nodes }, before)
  else if (!nodes.every(isComment)) return
  // A comment belongs to the code on its line, or else to the code below it.
  else if (trails(nodes[0]!, edit.side.tree)) {
    if (before) plan.carry({ edit, place: 'after', nodes }, before)
  } else if (after) plan.carry({ edit, place: 'before', nodes }, after)
}

function followRemoval(edit: Edit, plan: Plan): void {
  const { side, removed, inserted } = edit
  const other = plan.opposite(side)
  const places = removed.map((old) => other.movedTo(old))
  const [first] = places
  if (!first || !places.every((place, at) => place && (at === 0 || place === places[at - 1]!.next))) return

  const newHome = other.baseOf(first.parent!)
  const movesThemAway = side.survivorsOf(edit).some((old) => side.insertionOf(side.versionOf(old)!) !== edit)
  const hasCompany = neighboursOf(edit).some(
    (old) => old && isListed(old) && other.movedTo(old)?.parent === first.parent,
  )
  // An item that went alone into something new was wrapped, which is an edit of that item.
  const joinsList =
    newHome && first.field === removed[0]!.field && (first.children.length > 0 || isComment(first))
  const follows = newHome === edit.parent ? !movesThemAway : hasCompany || (joinsList && !movesThemAway)
  if (!follows || !removed.every((old) => isListed(old) || old.type === PUNCTUATION)) return
  places.forEach((place, at) => plan.carry({ edit, place: 'instead', nodes: at ? [] : inserted }, place!))
}

export function followMoves(edit: Edit, plan: Plan): void {
  if (plan.isSettled(edit) || edit.parent.value !== undefined) return
  if (edit.removed.length) followRemoval(edit, plan)
  else followInsertion(edit, plan)
}

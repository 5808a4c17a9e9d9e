/** Builds the merged tree that a plan describes. */
import { groupBy } from '../../common/group-by.js'
import type { Node } from '../syntax/tree.js'
import type { Passenger, Plan } from './plan.js'
import { isComment, trails, type Edit, type Side, type SideName } from './side.js'

/** A node of the result, with its version in each tree that has it. */
export interface Merged {
  base: Node | undefined
  ours: Node | undefined
  theirs: Node | undefined
  /** The version that gives its type, and a leaf's value. */
  model: Node
  /** The version that is in this place, which may be another kind of place than the base had it in. */
  placed: Node
  children: Merged[]
  /** The edit that wrote it, if it is new or is a changed leaf. */
  edit: Edit | undefined
  /** Where it is in the printed text. */
  offset: number
}

/** Of what both sides insert at one place, what has the lower rank goes first, and the release's wins a tie. */
function rankOf({ removed, inserted, side }: Edit): number {
  const code = inserted.find((node) => !isComment(node))
  if (removed.length) return 4
  if (code) return code.order === 'first' ? 1 : 2
  return trails(inserted[0]!, side.tree) ? 0 : 3
}

function interleave(ours: Edit[] = [], theirs: Edit[] = []): Edit[] {
  const edits: Edit[] = []
  let taken = 0
  for (const edit of theirs) {
    while (taken < ours.length && rankOf(ours[taken]!) < rankOf(edit)) edits.push(ours[taken++]!)
    edits.push(edit)
  }
  return [...edits, ...ours.slice(taken)]
}

/** The result when every conflict goes to the `winner`. */
export function assemble(plan: Plan, winner: SideName): Merged {
  const staysHere = (edit: Edit): boolean => plan.applies(edit, winner) && !plan.travels(edit, winner)

  function childrenOf(old: Node): Merged[] {
    const edits = [plan.ours, plan.theirs].map((side) => side.editsIn(old).filter(staysHere))
    const removed = new Set(edits.flat().flatMap((edit) => edit.removed))
    const [ours, theirs] = edits.map((list) =>
      groupBy(
        list.filter(({ inserted }) => inserted.length),
        ({ at }) => at,
      ),
    )
    const children: Merged[] = []
    for (let at = 0; at <= old.children.length; at++) {
      for (const edit of interleave(ours!.get(at), theirs!.get(at)))
        addInserted(children, edit.inserted, edit)
      const child = old.children[at]
      if (child && !removed.has(child)) children.push(fromBase(child))
    }
    return children
  }

  function fromBase(base: Node, placed = base): Merged {
    const ours = plan.ours.versionOf(base)
    const theirs = plan.theirs.versionOf(base)
    const merged: Merged = {
      base,
      ours,
      theirs,
      model: base,
      placed,
      children: [],
      edit: undefined,
      offset: 0,
    }
    const ourEdits = plan.ours.editsIn(base)
    const theirEdits = plan.theirs.editsIn(base)
    if (!ourEdits.length && !theirEdits.length)
      merged.children = base.children.map((child) => fromBase(child))
    else if (base.value === undefined) merged.children = childrenOf(base)
    else {
      merged.edit = [...ourEdits, ...theirEdits].find(staysHere)
      merged.model = merged.edit?.side.versionOf(base) ?? base
    }
    return merged
  }

  function fromSide(model: Node, side: Side, edit: Edit): Merged {
    const base = side.baseOf(model)
    if (base) return fromBase(base, model)
    const [ours, theirs] = side === plan.ours ? [model, undefined] : [undefined, model]
    return {
      base,
      ours,
      theirs,
      model,
      placed: model,
      children: addInserted([], model.children, edit),
      edit,
      offset: 0,
    }
  }

  function addInserted(children: Merged[], nodes: Node[], edit: Edit): Merged[] {
    for (const node of nodes) {
      const passengers = (plan.passengers.get(node) ?? []).filter((other) => plan.applies(other.edit, winner))
      const board = (place: Passenger['place']): boolean => {
        const here = passengers.filter((passenger) => passenger.place === place)
        for (const passenger of here) addInserted(children, passenger.nodes, passenger.edit)
        return here.length > 0
      }
      board('before')
      if (!board('instead')) children.push(fromSide(node, edit.side, edit))
      board('after')
    }
    return children
  }

  return fromBase(plan.base.root)
}

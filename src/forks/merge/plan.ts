/** What is to become of each edit of the two sides. */
import { remember } from '../../common/remember.js'
import type { Node, Tree } from '../syntax/tree.js'
import type { Edit, Side, SideName } from './side.js'

/** An edit that goes along with code that the other side moved. */
export interface Passenger {
  edit: Edit
  place: 'before' | 'after' | 'instead'
  /** Nodes of the edit's side. */
  nodes: Node[]
}

export class Plan {
  readonly base: Tree
  readonly ours: Side
  readonly theirs: Side
  /** Edits that the other side made too, with the edit that does their work. */
  readonly coveredBy = new Map<Edit, Edit>()
  /** Edits that are passengers, with the other side's edit that takes them along. */
  readonly carriedBy = new Map<Edit, Edit>()
  /** By the node of the other side that they go with. */
  readonly passengers = new Map<Node, Passenger[]>()
  /** The edits that are in conflict, and why. */
  readonly disputed = new Set<Edit>()
  readonly reasons = new Set<string>()

  constructor(base: Tree, ours: Side, theirs: Side) {
    this.base = base
    this.ours = ours
    this.theirs = theirs
  }

  opposite(side: Side): Side {
    return side === this.ours ? this.theirs : this.ours
  }

  /** `companion` is a node of the other side, which that side moved or added. */
  carry(passenger: Passenger, companion: Node): void {
    const { edit } = passenger
    this.carriedBy.set(edit, this.opposite(edit.side).insertionOf(companion)!)
    remember(this.passengers, companion, () => []).push(passenger)
  }

  /** Whether the two sides' edits need not be weighed against each other where they were made. */
  isSettled(edit: Edit): boolean {
    return this.coveredBy.has(edit) || this.carriedBy.has(edit)
  }

  /** The two ends of a move are in conflict together, or the moved code would be lost or doubled. */
  dispute(reason: string, ...edits: (Edit | undefined)[]): void {
    this.reasons.add(reason)
    for (const edit of edits) {
      if (!edit || this.disputed.has(edit)) continue
      this.disputed.add(edit)
      const { side } = edit
      for (const old of side.arrivalsOf(edit)) edits.push(side.removalOf(old))
      for (const old of side.survivorsOf(edit)) edits.push(side.insertionOf(side.versionOf(old)!))
    }
  }

  /** Whether an edit is made, when every conflict goes to the `winner`. */
  applies(edit: Edit, winner: SideName): boolean {
    if (edit.side.name !== winner && this.disputed.has(edit)) return false
    const cover = this.coveredBy.get(edit)
    return !cover || !this.applies(cover, winner)
  }

  travels(edit: Edit, winner: SideName): boolean {
    const carrier = this.carriedBy.get(edit)
    return !!carrier && this.applies(carrier, winner)
  }
}

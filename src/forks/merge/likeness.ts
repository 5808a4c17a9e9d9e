/** How alike the nodes of two trees are. */
import { remember } from '../../common/remember.js'
import { isContent, PUNCTUATION, type Node, type Tree } from '../syntax/tree.js'

const tables = new WeakMap<Tree, Map<number, Node[]>>()

/** A tree's nodes by their hashes. */
function tableOf(tree: Tree): Map<number, Node[]> {
  return remember(tables, tree, () => {
    const table = new Map<number, Node[]>()
    for (const node of tree.nodes)
      if (node.type !== PUNCTUATION) remember(table, node.hash, () => []).push(node)
    return table
  })
}

export interface Overlap {
  /** From 0 to 1. A rare word counts for more than a common one. */
  score: number
  /** The different leaves of the first node that the second has, and how many it lacks. */
  shared: Node[]
  missing: number
}

/** Below this score, a node that is somewhere else is not taken for the same one. */
const LEAST_FOR_MOVE = 0.5
const MOST_CANDIDATES = 6

/** How many of its tags, and of its attributes or keys with a plain value, a candidate has as its own. */
const marksShared = (node: Node, candidate: Node): number =>
  node.children.filter(
    ({ type, key, size, hash }) =>
      (type === 'tag' || (key !== undefined && size <= 2)) &&
      candidate.children.some((child) => child.hash === hash),
  ).length

/** Compares the nodes of one tree with those of another. */
export class Likeness {
  private readonly own: Tree
  private readonly other: Tree
  private readonly partners = new Map<Node, Node | null>()

  constructor(own: Tree, other: Tree) {
    this.own = own
    this.other = other
  }

  /** The nodes of the other tree that are equal to this one. */
  copiesOf({ hash }: Node): Node[] {
    return tableOf(this.other).get(hash) ?? []
  }

  /** Its copy, if it is there once in each tree. */
  onlyCopyOf(node: Node): Node | undefined {
    const copies = this.copiesOf(node)
    return copies.length === 1 && tableOf(this.own).get(node.hash)!.length === 1 ? copies[0] : undefined
  }

  overlap(node: Node, candidate: Node): Overlap {
    const [ownTable, otherTable] = [tableOf(this.own), tableOf(this.other)]
    const weightOf = ({ hash }: Node): number =>
      1 / Math.max(ownTable.get(hash)?.length ?? 0, otherTable.get(hash)?.length ?? 0)
    const unclaimed = new Map<number, number>()
    let [total, common] = [0, 0]
    for (let index = candidate.index; index <= candidate.last; index++) {
      const leaf = this.other.nodes[index]!
      if (!isContent(leaf)) continue
      unclaimed.set(leaf.hash, (unclaimed.get(leaf.hash) ?? 0) + 1)
      total += weightOf(leaf)
    }
    const shared: Node[] = []
    const missing = new Set<number>()
    for (let index = node.index; index <= node.last; index++) {
      const leaf = this.own.nodes[index]!
      if (!isContent(leaf)) continue
      const [count, weight] = [unclaimed.get(leaf.hash), weightOf(leaf)]
      total += weight
      if (count) {
        unclaimed.set(leaf.hash, count - 1)
        common += weight
        shared.push(leaf)
      } else missing.add(leaf.hash)
    }
    return { score: total ? (2 * common) / total : 1, shared, missing: missing.size }
  }

  /** The nodes of its type that hold the most of what is found only in it. */
  private candidatesFor(node: Node): Node[] {
    const votes = new Map<Node, number>()
    for (let index = node.index + 1; index <= node.last; index++) {
      const part = this.own.nodes[index]!
      const copy = part.size ? this.onlyCopyOf(part) : undefined
      if (!copy) continue
      index = part.last
      for (let holder = copy.parent; holder; holder = holder.parent)
        if (holder.type === node.type) votes.set(holder, (votes.get(holder) ?? 0) + part.size)
    }
    const share = (candidate: Node): number => votes.get(candidate)! / (node.size + candidate.size)
    return [...votes.keys()].sort((a, b) => share(b) - share(a)).slice(0, MOST_CANDIDATES)
  }

  private findPartner(node: Node): Node | undefined {
    if (this.copiesOf(node).length) return this.onlyCopyOf(node)
    const ranked = this.candidatesFor(node)
      .map((candidate) => ({ candidate, score: this.overlap(node, candidate).score }))
      .sort((a, b) => b.score - a.score)
    const [best, second] = ranked
    if (!best || best.score < LEAST_FOR_MOVE) return undefined
    // Nodes that lie inside each other hold much the same, and only their own tags and attributes tell them apart.
    const [owner] = ranked
      .map(({ candidate }) => candidate)
      .filter((other) => other.contains(best.candidate) || best.candidate.contains(other))
      .sort((a, b) => marksShared(node, b) - marksShared(node, a))
    return owner !== best.candidate || best.score > (second?.score ?? 0) ? owner : undefined
  }

  /** The one node of the other tree that is most like this one, wherever it is. */
  partnerOf(node: Node): Node | undefined {
    return remember(this.partners, node, () => this.findPartner(node) ?? null) ?? undefined
  }
}

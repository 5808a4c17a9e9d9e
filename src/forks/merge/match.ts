/**
 * Finds which nodes of a changed tree are which of the base. Where it is in doubt it leaves both unmatched: the
 * change then counts as a deletion and an insertion, which at worst is a conflict.
 */
import { groupBy } from '../../common/group-by.js'
import { isListed, PUNCTUATION, STRING, TEMPLATE_LINE, TEXT, type Node, type Tree } from '../syntax/tree.js'
import { Likeness } from './likeness.js'
import { bestAlignment, longestRising } from './sequences.js'

/** A node with fewer leaves of content than this is too common to be known again in another place. */
const LEAST_SIZE_FOR_MOVE = 3
/** The score at which two nodes in the same place are one node, edited. */
const LEAST_IN_PLACE = 0.3
/** The most pairs of siblings that are compared. A longer stretch counts as rewritten. */
const MOST_COMPARISONS = 40_000

const SCORES = { equal: 2, punctuation: 0.5, samePlace: 0.1 }

const isWording = ({ type }: Node): boolean => type === STRING || type === TEXT || type === TEMPLATE_LINE

/** Words such as `Save` or `/sign-in` are seldom there by chance, and `sm` or `outline` often are. */
const isDistinctive = (leaf: Node): boolean =>
  isWording(leaf) && leaf.value!.length > 2 && !/^[a-z]{1,11}$/.test(leaf.value!)

export interface Matching {
  /** By the base node's index, and by the changed node's. */
  changed: (Node | undefined)[]
  base: (Node | undefined)[]
}

interface Stretch {
  /** Its position among the old node's children. */
  at: number
  removed: Node[]
  inserted: Node[]
}

/** What lies between those children of two nodes that are matched with each other and kept their order. */
export function* stretchesBetween(old: Node, now: Node, { changed }: Matching): Iterable<Stretch> {
  const stayed = old.children.filter((child) => changed[child.index]?.parent === now)
  const placeOf = (child: Node): number => changed[child.index]!.position
  let [at, nowFrom] = [0, 0]
  for (const anchor of [...longestRising(stayed, placeOf), undefined]) {
    const [oldTo, nowTo] = anchor
      ? [anchor.position, placeOf(anchor)]
      : [old.children.length, now.children.length]
    if (oldTo > at || nowTo > nowFrom)
      yield { at, removed: old.children.slice(at, oldTo), inserted: now.children.slice(nowFrom, nowTo) }
    ;[at, nowFrom] = [oldTo + 1, nowTo + 1]
  }
}

class Matcher implements Matching {
  readonly changed: (Node | undefined)[]
  readonly base: (Node | undefined)[]
  private readonly baseTree: Tree
  private readonly byPlace: boolean
  private readonly forward: Likeness
  private readonly backward: Likeness
  /** The pairs whose children are still to be matched. */
  private readonly open: [Node, Node][] = []
  /** The parents between which items have moved, as when a list is wrapped. */
  private readonly heirs = new Map<string, [Node, Node]>()

  constructor(base: Tree, changed: Tree, byPlace: boolean) {
    this.byPlace = byPlace
    this.changed = base.nodes.map(() => undefined)
    this.base = changed.nodes.map(() => undefined)
    this.baseTree = base
    this.forward = new Likeness(base, changed)
    this.backward = new Likeness(changed, base)
    this.pair(base.root, changed.root)
    this.settle()

    // What is left lies inside deleted nodes, and may have moved out of them.
    for (const node of base.nodes) {
      if (this.changed[node.index]) continue
      this.pairWithPartner(node)
      this.settle()
    }
    for (const node of base.nodes) {
      if (this.changed[node.index] || !this.holdsDistinctive(node)) continue
      const copy = this.forward.onlyCopyOf(node)
      if (copy) this.pair(node, copy)
      this.settle()
    }
  }

  private holdsDistinctive({ index, last }: Node): boolean {
    for (let at = index; at <= last; at++) if (isDistinctive(this.baseTree.nodes[at]!)) return true
    return false
  }

  private pair(old: Node, now: Node): void {
    if (this.changed[old.index] || this.base[now.index]) return
    this.changed[old.index] = now
    this.base[now.index] = old
    if (old.item && now.item && this.changed[old.parent!.index] !== now.parent)
      this.heirs.set(`${old.parent!.index} ${now.parent!.index}`, [old.parent!, now.parent!])
    if (
      old.hash === now.hash &&
      old.last - old.index === now.last - now.index &&
      old.children.length === now.children.length
    )
      old.children.forEach((child, position) => {
        if (child.hash === now.children[position]!.hash) this.pair(child, now.children[position]!)
      })
    else if (old.children.length) this.open.push([old, now])
  }

  private settle(): void {
    while (this.open.length || this.heirs.size) {
      for (const [old, now] of this.open) this.matchChildren(old, now)
      this.open.length = 0
      const heirs = [...this.heirs.values()]
      this.heirs.clear()
      for (const [old, now] of heirs) {
        if (this.changed[old.index] && this.base[now.index]) continue
        for (const [left, right] of this.gapsBetween(old, now))
          this.matchGap(left.filter(isListed), right.filter(isListed), false)
      }
    }
  }

  private pairWithPartner(old: Node): void {
    if (old.size < LEAST_SIZE_FOR_MOVE || this.changed[old.index]) return
    const partner = this.forward.partnerOf(old)
    if (partner && this.backward.partnerOf(partner) === old) this.pair(old, partner)
  }

  /** Pairs the children that have a mark which none of their siblings has. */
  private pairBy(old: Node, now: Node, markOf: (node: Node) => unknown): void {
    const left = groupBy(old.children, markOf)
    for (const [mark, [first, second]] of groupBy(now.children, markOf)) {
      const others = left.get(mark)
      if (mark !== undefined && !second && others?.length === 1) this.pair(others[0]!, first!)
    }
  }

  private matchChildren(old: Node, now: Node): void {
    const keyOf = ({ type, key }: Node): string | undefined => key && `${type} ${key}`
    this.pairBy(old, now, ({ type, hash }) => (type === PUNCTUATION ? undefined : hash))
    this.pairBy(old, now, (node) => (node.declares ? undefined : keyOf(node)))
    for (const child of old.children) this.pairWithPartner(child)
    for (const child of now.children) {
      const partner =
        child.size >= LEAST_SIZE_FOR_MOVE && !this.base[child.index] && this.backward.partnerOf(child)
      if (partner) this.pairWithPartner(partner)
    }
    this.pairBy(old, now, keyOf)
    for (const [left, right] of this.gapsBetween(old, now)) this.matchGap(left, right, true)
  }

  /** The unmatched children of two nodes, in the stretches between the matched ones that kept their order. */
  private *gapsBetween(old: Node, now: Node): Iterable<[Node[], Node[]]> {
    for (const { removed, inserted } of stretchesBetween(old, now, this)) {
      const left = removed.filter((child) => !this.changed[child.index])
      const right = inserted.filter((child) => !this.base[child.index])
      if (left.length && right.length) yield [left, right]
    }
  }

  /** Whether one of two nodes was put around the other or its siblings, or taken from around them. */
  private isAround(old: Node, now: Node): boolean {
    return (
      this.forward.copiesOf(old).some((copy) => now.contains(copy)) ||
      this.backward.copiesOf(now).some((copy) => old.contains(copy)) ||
      now.children.some((child) => this.base[child.index]?.parent === old.parent) ||
      old.children.some((child) => this.changed[child.index]?.parent === now.parent)
    )
  }

  private score(old: Node, now: Node, keepsItsPlace: boolean): number {
    if (old.type !== now.type || old.field !== now.field) return 0
    if (old.type === PUNCTUATION) return old.value === now.value ? SCORES.punctuation : 0
    if (old.hash === now.hash) return SCORES.equal
    if (this.isAround(old, now)) return 0
    const { score, shared, missing } = this.forward.overlap(old, now)
    // `open: true` and `locked: true` are two keys, and not one that was renamed.
    if (old.key !== now.key && !old.declares && shared.length < 2 && !shared.some(isWording)) return 0
    if (score >= LEAST_IN_PLACE) return score
    return keepsItsPlace && (missing <= 1 || this.byPlace) ? SCORES.samePlace : 0
  }

  private matchGap(left: Node[], right: Node[], areSiblings: boolean): void {
    const isEqual = (old?: Node, now?: Node): boolean =>
      !!old && old.hash === now?.hash && old.field === now.field
    let same = 0
    for (; isEqual(left[same], right[same]); same++) this.pair(left[same]!, right[same]!)
    ;[left, right] = [left.slice(same), right.slice(same)]
    while (isEqual(left.at(-1), right.at(-1))) this.pair(left.pop()!, right.pop()!)
    if (!left.length || !right.length || left.length * right.length > MOST_COMPARISONS) return

    const kindOf = ({ type, field }: Node): string => `${type} ${field}`
    const [leftKinds, rightKinds] = [groupBy(left, kindOf), groupBy(right, kindOf)]
    const isEven = (node: Node): boolean =>
      leftKinds.get(kindOf(node))?.length === rightKinds.get(kindOf(node))?.length
    const scores = left.map((old) => right.map((now) => this.score(old, now, areSiblings && isEven(old))))
    for (const [row, column] of bestAlignment(scores)) {
      const [old, now, score] = [left[row]!, right[column]!, scores[row]![column]!]
      const rivals = [...scores[row]!, ...scores.map((others) => others[column]!)].filter(
        (other) => other >= score,
      )
      // Where items were added or removed and two are equally alike, either could be the one.
      if (old.hash === now.hash || isEven(old) || rivals.length <= 2) this.pair(old, now)
    }
    if (areSiblings) this.matchWrapped(left, right)
  }

  /** Finds a node again inside what took its place, and the other way round. */
  private matchWrapped(left: Node[], right: Node[]): void {
    const [olds, nows] = [
      left.filter((old) => !this.changed[old.index]),
      right.filter((now) => !this.base[now.index]),
    ]
    const onlyInside = (node: Node, holders: Node[], copies: Node[]): Node | undefined => {
      const inside = copies.filter((copy) =>
        holders.some((holder) => holder.field === node.field && holder.contains(copy)),
      )
      return inside.length === 1 ? inside[0] : undefined
    }
    for (const [old, twin] of groupBy(olds, ({ hash }) => hash).values()) {
      const copy = !twin && onlyInside(old!, nows, this.forward.copiesOf(old!))
      if (copy) this.pair(old!, copy)
    }
    for (const [now, twin] of groupBy(nows, ({ hash }) => hash).values()) {
      const copy = !twin && onlyInside(now!, olds, this.backward.copiesOf(now!))
      if (copy) this.pair(copy, now!)
    }
  }
}

/** With `byPlace`, two nodes of one type in the same place are matched however little they share. */
export function match(base: Tree, changed: Tree, byPlace = false): Matching {
  const matcher = new Matcher(base, changed, byPlace)
  return { changed: matcher.changed, base: matcher.base }
}

/** One side of a merge: its tree, and the edits that turn the base into it. */
import { remember } from '../../common/remember.js'
import { COMMENT, isListed, isParenthesis, type Node, type Tree } from '../syntax/tree.js'
import { match, stretchesBetween, type Matching } from './match.js'

export type SideName = 'ours' | 'theirs'

/** Some children of a node of the base give way to others. In a leaf, it is a change of the leaf's text. */
export interface Edit {
  side: Side
  parent: Node
  /** The position in the base of the first removed child, or of the child that the new ones go before. */
  at: number
  /** Nodes of the base. They are deleted, or inserted somewhere else. */
  removed: Node[]
  /** Nodes of the side's tree. They are new, or come from somewhere else. */
  inserted: Node[]
}

export const isComment = ({ type }: Node): boolean => type === COMMENT

/** Whether a comment is on the line of what comes before it. */
export const trails = (comment: Node, { text }: Tree): boolean =>
  isComment(comment) && !!comment.previous && !text.slice(comment.previous.end, comment.start).includes('\n')

export const isUnordered = ({ order }: Node): boolean => order === 'free' || order === 'first'

export const isOnlyFormatting = ({ parent, removed, inserted }: Edit): boolean =>
  parent.value === undefined && removed.every(isParenthesis) && inserted.every(isParenthesis)

export class Side {
  readonly name: SideName
  readonly tree: Tree
  readonly edits: Edit[] = []
  private readonly matching: Matching
  private readonly byParent = new Map<Node, Edit[]>()
  private readonly byNode = new Map<Node, Edit>()

  constructor(name: SideName, base: Tree, tree: Tree) {
    this.name = name
    this.tree = tree
    this.matching = match(base, tree)
    for (const old of base.nodes) {
      const now = this.versionOf(old)
      if (!now) continue
      if (old.value !== now.value) this.add(old, 0, [], [])
      else if (!this.keepsChildren(old, now)) this.compareChildren(old, now)
    }
  }

  /** What a node of the base has become. */
  versionOf(old: Node): Node | undefined {
    return this.matching.changed[old.index]
  }

  /** What a node of this side was in the base. */
  baseOf(now: Node): Node | undefined {
    return this.matching.base[now.index]
  }

  editsIn(old: Node): Edit[] {
    return this.byParent.get(old) ?? []
  }

  /** The edit that takes a node of the base from its place, alone or with what holds it. */
  removalOf(old: Node): Edit | undefined {
    let top = old
    while (top.parent && !this.versionOf(top.parent)) top = top.parent
    return this.byNode.get(top)
  }

  /** The edit that puts a node of this side in its place, alone or with what holds it. */
  insertionOf(now: Node): Edit | undefined {
    let top = now
    while (top.parent && !this.baseOf(top.parent)) top = top.parent
    return this.byNode.get(top)
  }

  /** The nodes of the base that an edit brings from other places. */
  arrivalsOf({ inserted }: Edit): Node[] {
    const arrivals = (now: Node): Node | Node[] => this.baseOf(now) ?? now.children.flatMap(arrivals)
    return inserted.flatMap(arrivals)
  }

  /** The nodes of the base that an edit takes to other places. */
  survivorsOf({ removed }: Edit): Node[] {
    const survivors = (old: Node): Node | Node[] =>
      this.versionOf(old) ? old : old.children.flatMap(survivors)
    return removed.flatMap(survivors)
  }

  /** Where a node of the base is, if this side moved it. */
  movedTo(old: Node | undefined): Node | undefined {
    return old && this.removalOf(old) && this.versionOf(old)
  }

  private keepsChildren({ children: before }: Node, { children: after }: Node): boolean {
    return before.length === after.length && before.every((child, at) => this.versionOf(child) === after[at])
  }

  private add(parent: Node, at: number, removed: Node[], inserted: Node[]): void {
    const edit = { side: this, parent, at, removed, inserted }
    this.edits.push(edit)
    remember(this.byParent, parent, () => []).push(edit)
    for (const node of [...removed, ...inserted]) this.byNode.set(node, edit)
  }

  /** Each item whose order is free goes apart, with its comments, so that it can conflict alone. */
  private split(inserted: Node[]): Node[][] {
    const groups: Node[][] = []
    let startsAnother = true
    for (const node of inserted) {
      const isTrailing = trails(node, this.tree)
      const followsCode = isUnordered(node) && groups.at(-1)?.some((other) => !isComment(other))
      if (!groups.length || (!isTrailing && (startsAnother || followsCode))) groups.push([])
      groups.at(-1)!.push(node)
      startsAnother = isTrailing ? startsAnother : isUnordered(node)
    }
    return groups
  }

  private addStretch(parent: Node, at: number, removed: Node[], inserted: Node[]): void {
    const areImports = (nodes: Node[]): boolean =>
      nodes.every((node) => node.order === 'first' || isComment(node))
    // Otherwise what is inserted may be a rewrite of what is removed, and the two stand or fall together.
    const areUnrelated = areImports(removed) || areImports(inserted)
    if (!areUnrelated || ![...removed, ...inserted].every(isListed))
      return this.add(parent, at, removed, inserted)
    for (const group of this.split(inserted)) this.add(parent, at, [], group)
    for (const node of removed) this.add(parent, node.position, [node], [])
  }

  private compareChildren(old: Node, now: Node): void {
    for (const { at, removed, inserted } of stretchesBetween(old, now, this.matching))
      this.addStretch(old, at, removed, inserted)
  }
}

/** One shape of syntax tree for every language. Two texts that differ only in formatting give equal trees. */

/** The types of leaf that every language has. */
export const PUNCTUATION = 'punctuation'
export const COMMENT = 'comment'
/** A quoted string, and the words between two tags. */
export const STRING = 'string'
export const TEXT = 'text'
export const TEMPLATE_LINE = 'template line'

export interface Name {
  text: string
  /** A `key` defines a property, and a `member` reads one. */
  role: 'declaration' | 'use' | 'key' | 'member'
  /** Where a declaration is in force. */
  scope?: Node
  /** What a declaration stands for, such as a parameter or a certain module's export. */
  meaning?: string
}

export class Node {
  type: string
  /** What it is to its parent, such as `arguments`. */
  field: string
  /** Its extent, with the parentheses around it and the semicolon after it. */
  start: number
  end: number
  /** Its extent without those. */
  from: number
  to: number
  children: Node[] = []
  /** A leaf's text, in one form for all the ways to write it. Only leaves have one. */
  value: string | undefined
  /** It is an item of a list, with or without commas. The commas are not in the tree. */
  item: 'plain' | 'comma' | undefined
  /**
   * What an item's place means. `free` items, such as keys, may come in any order. So may `first` ones, such as
   * imports, which go before the rest. The place of a `positional` one is its meaning, as with arguments.
   */
  order: 'free' | 'first' | 'positional' | undefined
  /** What sets an item apart from the others in its list. */
  key: string | undefined
  /** The item declares a variable, so its key may change while it stays the same item. */
  declares = false
  /** Its parts make one value, as with `a * b`. In a `comparison`, a string is such a part too. */
  formula: 'operation' | 'comparison' | undefined
  name: Name | undefined

  parent: Node | undefined
  /** Its place among its siblings. */
  position = 0
  /** Its place in `Tree.nodes`, and that of its last descendant. */
  index = 0
  last = 0
  hash = 0
  /** How many leaves with content it has. */
  size = 0

  constructor(type: string, field: string, start: number, end: number, value?: string) {
    this.type = type
    this.field = field
    this.start = this.from = start
    this.end = this.to = end
    this.value = value
  }

  holding(children: Node[]): this {
    this.children = children
    this.from = children[0]?.start ?? this.start
    this.to = children[children.length - 1]?.end ?? this.start
    return this
  }

  get previous(): Node | undefined {
    return this.parent?.children[this.position - 1]
  }

  get next(): Node | undefined {
    return this.parent?.children[this.position + 1]
  }

  /** Whether a node of the same tree is this one or lies inside it. */
  contains({ index }: Node): boolean {
    return index >= this.index && index <= this.last
  }
}

export interface Tree {
  text: string
  /** Every node in the order of the text, with parents first. */
  nodes: Node[]
  root: Node
  /** What the parser objected to and went past. */
  errors: ParseError[]
}

export interface ParseError {
  kind: string
  offset: number
}

export interface Reader {
  /** Throws where it cannot go on. The error's `pos` is the offset, if that is known. */
  (text: string): Tree
  /** Gives what the parser objects to, sooner than a tree can be built. */
  errorsIn?(text: string): unknown[]
}

export const isContent = (node: Node): boolean => node.value !== undefined && node.type !== PUNCTUATION

export const isListed = ({ item, type }: Node): boolean => item !== undefined || type === COMMENT

/** A formatter adds and removes these, as in `(x) => x`, and the tree's shape already says what they mean. */
export const isParenthesis = ({ type, value }: Node): boolean =>
  type === PUNCTUATION && (value === '(' || value === ')')

export const collapseSpace = (text: string): string => text.trim().replace(/\s+/g, ' ')

const HALF = 2 ** 26

/** The hash has 52 bits, as two halves that are mixed apart. */
function hashOf({ type, value = '', children }: Node): number {
  let low = value.length
  let high = type.length
  const mix = (number: number): void => {
    low = Math.imul(low ^ number, 0x01000193) ^ (low >>> 15)
    high = Math.imul(((high << 5) | (high >>> 27)) ^ low, 0x9e3779b1)
  }
  for (let at = 0; at < type.length; at++) mix(type.charCodeAt(at))
  for (let at = 0; at < value.length; at++) mix(value.charCodeAt(at))
  for (const child of children) {
    if (isParenthesis(child)) continue
    mix(child.hash % HALF)
    mix(Math.floor(child.hash / HALF))
  }
  return (high >>> 6) * HALF + (low >>> 6)
}

export function treeOf(text: string, root: Node, errors: ParseError[] = []): Tree {
  const nodes: Node[] = []
  const visit = (node: Node): void => {
    node.index = nodes.push(node) - 1
    node.size = isContent(node) ? 1 : 0
    node.children.forEach((child, position) => {
      child.parent = node
      child.position = position
      visit(child)
      node.size += child.size
    })
    node.last = nodes.length - 1
    node.hash = hashOf(node)
  }
  visit(root)
  return { text, nodes, root, errors }
}

/** A node and its descendants. */
export const within = ({ nodes }: Tree, { index, last }: Node): Node[] => nodes.slice(index, last + 1)

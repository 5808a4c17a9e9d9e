/** Finds which parts of one page are which of another, as the merge does for two versions of a file. */
import { remember } from '../common/remember.js'
import { match } from '../forks/merge/match.js'
import { Node, STRING, TEXT, treeOf, type Tree } from '../forks/syntax/tree.js'
import { TEXT_TAG } from './snapshot.js'
import type { Outline } from './types.js'

/** The attributes that help to know an element again. */
const TELLING = ['class', 'href', 'src', 'name', 'type', 'role', 'aria-label', 'placeholder', 'd']
const PART = 'part'

const trees = new WeakMap<Outline[], Tree>()

/** A part's node has the part's index as its `start`. */
function treeOfPage(parts: Outline[]): Tree {
  return remember(trees, parts, () => {
    const nodes = parts.map(({ tag, text, attributes = {} }, index) => {
      const node = new Node(tag === TEXT_TAG ? TEXT : `<${tag}>`, PART, index, index, text)
      if (index > 0) node.item = 'plain'
      if (tag === TEXT_TAG) return node
      const marks = TELLING.filter((name) => name in attributes).map(
        (name) => new Node(STRING, name, 0, 0, attributes[name]),
      )
      return node.holding([new Node('tag', 'tag', 0, 0, tag), ...marks])
    })
    parts.forEach(({ parent }, index) => nodes[parent]?.children.push(nodes[index]!))
    return treeOf('', nodes[0]!)
  })
}

/**
 * For each part of `before`, its index in `after`. With `byPlace`, an element in the same place is the same one,
 * whatever it holds. That suits two loads of one release.
 */
export function matchPages(before: Outline[], after: Outline[], byPlace: boolean): (number | undefined)[] {
  const tree = treeOfPage(before)
  const { changed } = match(tree, treeOfPage(after), byPlace)
  return tree.nodes.filter(({ field }) => field === PART).map(({ index }) => changed[index]?.start)
}

/** The index after a part's last descendant. */
export function endOf(parts: Outline[], index: number): number {
  let end = index + 1
  while (end < parts.length && parts[end]!.parent >= index) end++
  return end
}

export const textOf = (parts: Outline[], index: number): string =>
  parts
    .slice(index, endOf(parts, index))
    .flatMap(({ text }) => text ?? [])
    .join(' ')

export const quoted = (text: string): string =>
  JSON.stringify(text.length > 60 ? `${text.slice(0, 59)}…` : text)

/** A part as a reviewer would name it: `<button> "Log in"`. */
export function labelOf(parts: Outline[], index: number): string {
  const { tag, parent, attributes = {} } = parts[index]!
  if (tag === TEXT_TAG) return labelOf(parts, parent)
  const words = /^(?:html|body)$/.test(tag) ? '' : textOf(parts, index)
  const name =
    words || (attributes['aria-label'] ?? attributes.alt ?? attributes.placeholder ?? attributes.name)
  return name ? `<${tag}> ${quoted(name)}` : `<${tag}>`
}

/**
 * The quick merge for the commonest case: the fork's lines lie in code that the release left exactly as it was, and
 * share no name with what the release changed. They are then copied across as they are, and the fork needs no tree.
 */
import { diffArrays } from 'diff'
import { remember } from '../../common/remember.js'
import { within, type Node, type Tree } from '../syntax/tree.js'
import type { Side } from './side.js'

/** A stretch of the base, and the fork's text for it. */
interface Hunk {
  start: number
  end: number
  text: string
}

const MOST_LINES = 200
const WORD = /[\p{L}\p{N}_$]+/gu
/** Whatever opens in a hunk must close in it, or the hunk would change the meaning of code around it. */
const PAIRS = [/\(|(\))/g, /\[|(\])/g, /\{|(\})/g, /\/\*|<!--|(\*\/|-->)/g, /<[A-Za-z>]|(<\/|\/>)/g]

const plainWord = (word: string): string => word.toLowerCase()

function hunksOf(base: string, ours: string): Hunk[] | undefined {
  const changes = diffArrays(base.split('\n'), ours.split('\n'), { maxEditLength: MOST_LINES })
  const hunks: Hunk[] = []
  let at = 0
  for (const { added, removed, value } of changes ?? []) {
    const text = `${value.join('\n')}\n`
    if ((added || removed) && hunks.at(-1)?.end !== at) hunks.push({ start: at, end: at, text: '' })
    if (!added) at += text.length
    if (added) hunks.at(-1)!.text += text
    if (removed) hunks.at(-1)!.end = at
  }
  return changes && hunks
}

function balanceOf(text: string): string {
  const depths = PAIRS.map((pair) =>
    [...text.matchAll(pair)].reduce((depth, [, closes]) => depth + (closes ? -1 : 1), 0),
  )
  return `${depths} ${text.split('`').length % 2}`
}

const touched = new WeakMap<Side, Set<string>>()

/** The words of the names and keys that a side adds, removes or changes, and of all in an import that it changes. */
function wordsTouchedBy(side: Side, base: Tree): Set<string> {
  return remember(touched, side, () => {
    const nodes = side.edits.flatMap(({ parent, removed, inserted }) => [
      ...(parent.value === undefined ? [] : [parent, side.versionOf(parent)!]),
      ...(parent.field === 'source' ? within(base, parent.parent!) : []),
      ...removed.flatMap((old) => within(base, old)),
      ...inserted.flatMap((now) => within(side.tree, now)),
    ])
    const names = nodes.flatMap(({ name, key }) => [name?.text ?? [], key ?? []].flat())
    return new Set(names.flatMap((name) => [name, ...(name.match(WORD) ?? [])]).map(plainWord))
  })
}

/** The smallest statement, element or key that has all of a hunk's change strictly inside it. */
function holderOf({ start, end, text }: Hunk, base: Tree): Node | undefined {
  let [from, to] = [start, end]
  while (from < end && base.text[from] === text[from - start]) from++
  while (
    to > from &&
    end - to < text.length - (from - start) &&
    base.text[to - 1] === text[text.length - 1 - (end - to)]
  )
    to--
  let holder: Node | undefined
  for (
    let node: Node | undefined = base.root;
    node;
    node = node.children.find((child) => child.from < from && to < child.to)
  )
    if (node.item && node.value === undefined && node.order !== 'positional') holder = node
  return holder
}

/** It gives nothing where the merge needs a closer look. */
export function mergeApart(base: Tree, ours: string, theirs: Side): string | undefined {
  const hunks = hunksOf(base.text, ours)
  const words = wordsTouchedBy(theirs, base)
  const { text: released } = theirs.tree
  let [merged, taken] = ['', 0]
  for (const hunk of hunks ?? []) {
    const old = base.text.slice(hunk.start, hunk.end)
    const holder = holderOf(hunk, base)
    const now = holder && theirs.versionOf(holder)
    if (!now || balanceOf(old) !== balanceOf(hunk.text)) return undefined
    for (let node: Node | undefined = holder; node; node = node.parent)
      if (theirs.removalOf(node)) return undefined

    const [from, to] = [Math.min(hunk.start, holder.start), Math.max(hunk.end, holder.end)]
    const shift = now.start - holder.start
    if (hunk.start + shift < taken || !released.startsWith(base.text.slice(from, to), from + shift))
      return undefined
    // A Vue template writes `UserCard` as `user-card`.
    const written = `${old} ${hunk.text}`
    if (`${written} ${written.replaceAll('-', '')}`.match(WORD)?.some((word) => words.has(plainWord(word))))
      return undefined
    merged += released.slice(taken, hunk.start + shift) + hunk.text
    taken = hunk.end + shift
  }
  return hunks && merged + released.slice(taken)
}

/** Writes a merged tree as text. Formatting is merged too: it is the release's, but where only the fork changed it. */
import { remember } from '../../common/remember.js'
import { COMMENT, PUNCTUATION, STRING, TEXT, type Node, type Tree } from '../syntax/tree.js'
import type { Merged } from './assemble.js'
import type { Plan } from './plan.js'

type Version = 'base' | 'ours' | 'theirs'

/** Text from one version, and the offset there of the line that its indentation is measured from. */
interface Piece {
  text: string
  version: Version
  /** A piece that all three versions have stays as it is, and has none. */
  origin: number | undefined
}

const WORD_GAP = /[ \t\n]+/g

const indentAt = (text: string, offset: number): string => {
  const pattern = /[ \t]*/y
  pattern.lastIndex = offset > 0 ? text.lastIndexOf('\n', offset - 1) + 1 : 0
  return pattern.exec(text)![0]
}

const steps = new WeakMap<Tree, string>()

/** One step of a text's indentation. */
const stepOf = (tree: Tree): string =>
  remember(steps, tree, () => /\n(\t| +)(?![ *])/.exec(tree.text)?.[1] ?? '')

/** The fork's string in the quotes that the release changed to. */
function requote(ours: string, base: string, theirs: string): string {
  const inside = ours.slice(1, -1)
  const follows = ours[0] === base[0] && /^["']{2}$/.test(base[0]! + theirs[0]) && !/["'\\]/.test(inside)
  return follows ? theirs[0] + inside + theirs[0] : ours
}

/** The fork's words, with the lines broken as in the release. */
function rewrap(ours: string, theirs: string): string {
  const [words, theirWords] = [ours.split(WORD_GAP), theirs.split(WORD_GAP)]
  const gaps = theirs.match(WORD_GAP) ?? []
  const firstChange = words.findIndex((word, at) => word !== theirWords[at])
  const growth = words.length - theirWords.length
  const gapBefore = (at: number): string | undefined =>
    at <= firstChange || firstChange < 0
      ? gaps[at - 1]
      : at - growth > firstChange
        ? gaps[at - 1 - growth]
        : ' '
  return words.map((word, at) => (at ? (gapBefore(at) ?? ' ') + word : word)).join('')
}

class Printer {
  text = ''
  /** That of the line being written. */
  private indent = ''
  /** The line has nothing but its indentation so far. */
  private isBlank = true
  private readonly trees: Record<Version, Tree>

  constructor({ base, ours, theirs }: Plan) {
    this.trees = { base, ours: ours.tree, theirs: theirs.tree }
  }

  private write(text: string): void {
    this.text += text
    const line = text.includes('\n')
      ? text.slice(text.lastIndexOf('\n') + 1)
      : this.isBlank && this.indent + text
    if (line === false) return
    this.indent = indentAt(line, 0)
    this.isBlank = this.indent === line
  }

  /** Writes a piece so that its lines lie as far from `indent` as they lay from their origin. */
  private writeAt(indent: string, { text, version, origin }: Piece): void {
    if (origin === undefined || !text.includes('\n')) return this.write(text)
    const home = indentAt(this.trees[version].text, origin)
    const [step, theirStep] = [stepOf(this.trees.base), stepOf(this.trees.theirs)]
    const changesStep = version !== 'theirs' && step !== '' && theirStep !== '' && step !== theirStep
    if (home === indent && !changesStep) return this.write(text)
    const moved = (line: string, space: string): string => {
      if (!space.startsWith(home)) return line
      const further = space.slice(home.length)
      return `\n${indent}${changesStep ? further.replaceAll(step, theirStep) : further}`
    }
    this.write(text.replace(/\n([ \t]*)(?![ \t\n])/g, moved))
  }

  /** The version to take some formatting from, of those that have it. */
  private choose(read: (version: Version) => string | undefined): Version | undefined {
    const [ours, theirs] = [read('ours'), read('theirs')]
    if (theirs === undefined)
      return ours !== undefined ? 'ours' : read('base') === undefined ? undefined : 'base'
    return ours !== undefined && ours !== theirs && read('base') === theirs ? 'ours' : 'theirs'
  }

  private slice(version: Version, start: number, end: number): string {
    return this.trees[version].text.slice(start, end)
  }

  private gapAfter(node: Node | undefined, version: Version): Piece | undefined {
    const next = node?.next
    return next && { text: this.slice(version, node.end, next.start), version, origin: node.parent!.from }
  }

  /** The release's gap before a node, if the release broke or joined the line there. */
  private newLayoutOf({ base, theirs }: Merged): Piece | undefined {
    const [old, now] = [this.gapAfter(base?.previous, 'base'), this.gapAfter(theirs?.previous, 'theirs')]
    const isSamePlace = base?.previous?.type === theirs?.previous?.type
    return old && now && isSamePlace && old.text.includes('\n') !== now.text.includes('\n') ? now : undefined
  }

  /** For two nodes that are side by side in no version. */
  private borrowGap(left: Merged, right: Merged): Piece {
    const versions: Version[] = ['theirs', 'ours', 'base']
    const after = versions.map((version) => this.gapAfter(left[version], version)).find(Boolean)
    const before = versions.map((version) => this.gapAfter(right[version]?.previous, version)).find(Boolean)
    const opens = left.model.type === PUNCTUATION && right.model.type !== PUNCTUATION
    const endsLine = left.model.type === COMMENT && !before?.text.includes('\n')
    const gap = (opens || endsLine ? (after ?? before) : (before ?? after)) ?? {
      text: '\n',
      version: 'theirs',
      origin: 0,
    }
    return {
      ...gap,
      text: gap.text.replace(',', '') || (left.placed.item === 'comma' && right.placed.item ? ' ' : ''),
    }
  }

  private gapBetween(left: Merged, right: Merged, layout: Piece | undefined): Piece {
    const gapIn = (version: Version): Piece | undefined =>
      right[version] && left[version]?.next === right[version]
        ? this.gapAfter(left[version], version)
        : undefined
    const version = this.choose((version) => gapIn(version)?.text)
    if (version === 'theirs') {
      const gap = gapIn(version)!
      const isEverywhere = gap.text === gapIn('ours')?.text && gap.text === gapIn('base')?.text
      return isEverywhere ? { ...gap, origin: undefined } : gap
    }
    const isCode = left.model.type !== COMMENT && right.model.type !== COMMENT
    const relaid = right.base
      ? this.newLayoutOf(right)
      : left.placed.item && right.placed.item
        ? layout
        : undefined
    if (relaid && isCode)
      return { ...relaid, text: relaid.text || (right.placed.item === 'comma' ? ' ' : '') }
    return version ? gapIn(version)! : this.borrowGap(left, right)
  }

  /** Whether the list that an item ends has a comma after its last item. */
  private endsWithComma(parent: Merged, { field, type }: Node): boolean {
    const read = (version: Version): string | undefined => {
      const last = parent[version]?.children.findLast((child) => child.field === field && child.item)
      return last && String(!!this.gapAfter(last, version)?.text.includes(','))
    }
    const version = this.choose(read)
    return type !== 'RestElement' && version !== undefined && read(version) === 'true'
  }

  private printChildren(parent: Merged): void {
    const { children } = parent
    const { indent } = this
    const isWhole = (version: Version): boolean =>
      parent[version]?.children.length === children.length &&
      children.every((child, at) => child[version] === parent[version]!.children[at])
    // The commas of a list that is as the release has it are left where they are.
    const keepsCommas =
      !children.some(({ placed }) => placed.item === 'comma') ||
      isWhole('theirs') ||
      (!parent.theirs && isWhole('ours'))
    let layout: Piece | undefined

    children.forEach((child, at) => {
      this.print(child, indent)
      const next = children[at + 1]
      if (!next) return
      if (child.base && !next.base) layout = this.newLayoutOf(child)
      const gap = this.gapBetween(child, next, layout)
      if (keepsCommas) return this.writeAt(indent, gap)
      if (child.placed.item === 'comma') {
        let later = at + 1
        while (children[later]?.model.type === COMMENT) later++
        const isFollowed =
          children[later]?.placed.item === 'comma' && children[later]!.placed.field === child.placed.field
        if (isFollowed || this.endsWithComma(parent, child.placed)) this.write(',')
      }
      this.writeAt(indent, { ...gap, text: gap.text.replace(',', '') })
    })
  }

  private printLeaf(leaf: Merged, indent: string): void {
    const { model, base, ours, theirs } = leaf
    const written = (version: Version): string | undefined => {
      const node = leaf[version]
      return node && this.slice(version, node.from, node.to)
    }
    let version = this.choose((version) =>
      leaf[version]?.value === model.value ? written(version) : undefined,
    )!
    let text = written(version)!
    const wasReformatted =
      model === ours && theirs?.value === base?.value && written('theirs') !== written('base')
    if (wasReformatted && model.type === STRING) text = requote(text, written('base')!, written('theirs')!)
    if (wasReformatted && model.type === TEXT) [text, version] = [rewrap(text, written('theirs')!), 'theirs']
    if (model.type !== TEXT && model.type !== COMMENT) return this.write(text)
    this.writeAt(indent, { text, version, origin: leaf[version]!.parent!.from })
  }

  /** The text of a node that is written alike in all three versions. */
  private untouchedText({ base, ours, theirs }: Merged): string | undefined {
    if (!base || base.hash !== ours?.hash || base.hash !== theirs?.hash) return undefined
    const text = this.slice('base', base.start, base.end)
    const isAlike =
      text === this.slice('ours', ours.start, ours.end) &&
      text === this.slice('theirs', theirs.start, theirs.end)
    return isAlike ? text : undefined
  }

  /** `outer` is the indentation of the line on which the node's parent starts. */
  print(merged: Merged, outer: string): void {
    merged.offset = this.text.length
    const untouched = this.untouchedText(merged)
    if (untouched !== undefined) return this.write(untouched)
    const { indent } = this
    const version = this.choose((version) => {
      const node = merged[version]
      if (!node || (node.start === node.from && node.end === node.to)) return node && ''
      return `${this.slice(version, node.start, node.from)} ${this.slice(version, node.to, node.end)}`
    })!
    const { start, from, to, end } = merged[version]!
    if (start < from) this.writeAt(indent, { text: this.slice(version, start, from), version, origin: start })
    if (merged.model.value === undefined) this.printChildren(merged)
    else this.printLeaf(merged, outer)
    if (to < end) this.writeAt(indent, { text: this.slice(version, to, end), version, origin: start })
  }
}

export function print(merged: Merged, plan: Plan): string {
  const printer = new Printer(plan)
  printer.print(merged, '')
  return printer.text
}

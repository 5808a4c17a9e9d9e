/** Writes and reads the markers that hold both sides of a conflict in a text. */
import { diffArrays } from 'diff'
import { MOST_EDITS } from './merge-lines.js'

export interface Labels {
  ours?: string
  theirs?: string
}

export interface MarkedConflict {
  /** The lines of the first and the last marker, from 1. */
  start: number
  end: number
  ours: { label: string; lines: string[] }
  theirs: { label: string; lines: string[] }
}

interface Block {
  ours: string[]
  theirs: string[]
  isCommon: boolean
}

function blocksOf(ours: string[], theirs: string[]): Block[] {
  const changes = diffArrays(ours, theirs, { maxEditLength: MOST_EDITS })
  if (!changes) return [{ ours, theirs, isCommon: false }]
  const blocks: Block[] = []
  changes.forEach(({ added, removed, value }, at) => {
    // A bracket that happens to be on both sides does not cut a conflict in two.
    const isInner = at > 0 && at < changes.length - 1
    const isCommon = !added && !removed && (!isInner || value.some((line) => /[\p{L}\p{N}]/u.test(line)))
    if (isCommon || blocks.at(-1)?.isCommon !== false) blocks.push({ ours: [], theirs: [], isCommon })
    const block = blocks.at(-1)!
    if (!added) block.ours = block.ours.concat(value)
    if (!removed) block.theirs = block.theirs.concat(value)
  })
  return blocks
}

/** Lines that only one side has can often be marked a little higher. A whole item starts where it is least indented. */
function raise(above: Block, block: Block, below: Block): void {
  const lines = block.ours.length ? block.ours : block.theirs
  if (block.ours.length && block.theirs.length) return
  const indentOf = (line: string): number => line.search(/\S|$/)
  while (
    above.ours.length > 1 &&
    above.ours.at(-1) === lines.at(-1) &&
    indentOf(lines.at(-1)!) < indentOf(lines[0]!)
  ) {
    lines.unshift(above.ours.pop()!)
    below.ours.unshift(lines.pop()!)
  }
}

/** One text that holds two, with markers around the lines in which they differ. */
export function mark(ours: string, theirs: string, labels: Labels): string {
  if (ours === theirs) return ours
  const blocks = blocksOf(ours.split('\n'), theirs.split('\n'))
  blocks.forEach((block, at) => {
    if (!block.isCommon && at > 0 && blocks[at + 1]) raise(blocks[at - 1]!, block, blocks[at + 1]!)
  })
  const [opening, closing] = [`<<<<<<< ${labels.ours ?? 'ours'}`, `>>>>>>> ${labels.theirs ?? 'theirs'}`]
  return blocks
    .flatMap((block) =>
      block.isCommon ? block.ours : [opening, ...block.ours, '=======', ...block.theirs, closing],
    )
    .join('\n')
}

/** The conflicts that are marked in a text. */
export function conflictsIn(text: string): MarkedConflict[] {
  const lines = text.split(/\r\n?|\n/)
  const conflicts: MarkedConflict[] = []
  let [start, middle] = [-1, -1]
  lines.forEach((line, at) => {
    if (line.startsWith('<<<<<<< ')) [start, middle] = [at, -1]
    else if (line === '=======' && start >= 0 && middle < 0) middle = at
    else if (line.startsWith('>>>>>>> ') && middle >= 0) {
      const ours = { label: lines[start]!.slice(8), lines: lines.slice(start + 1, middle) }
      const theirs = { label: line.slice(8), lines: lines.slice(middle + 1, at) }
      conflicts.push({ start: start + 1, end: at + 1, ours, theirs })
      start = middle = -1
    }
  })
  return conflicts
}

/** The text with other lines in place of its conflicts. A conflict for which `linesFor` gives none stays marked. */
export function replaceConflicts(
  text: string,
  linesFor: (conflict: MarkedConflict) => string[] | undefined,
): string {
  const lines = text.split(/\r\n?|\n/)
  const parts: string[][] = []
  let taken = 0
  for (const conflict of conflictsIn(text)) {
    const chosen = linesFor(conflict)
    if (!chosen) continue
    parts.push(lines.slice(taken, conflict.start - 1), chosen)
    taken = conflict.end
  }
  return [...parts, lines.slice(taken)].flat().join('\n')
}

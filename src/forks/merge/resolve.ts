/** Checks the ways out of a marked conflict, with only the marked text to go by. */
import { readersFor, tryToRead } from '../syntax/read.js'
import { findParseErrors, findRepeats, findUnbound } from './check-text.js'
import { conflictsIn, replaceConflicts, type MarkedConflict } from './markers.js'

type Choice = (conflict: MarkedConflict) => string[] | undefined

/**
 * Whether a file passes the merge's checks with the lines that `choose` gives in place of its conflicts. The
 * conflicts for which it gives none may go to either side.
 */
export function passesWith(file: string, marked: string, choose: Choice): boolean {
  const readers = readersFor(file, marked)
  const sides = ['ours', 'theirs'] as const
  const textOf = (side: 'ours' | 'theirs', choice?: Choice): string =>
    replaceConflicts(marked, (conflict) => choice?.(conflict) ?? conflict[side].lines)

  const passes = readers.some((reader) => {
    const [ours, theirs] = sides.map((side) => tryToRead(reader, textOf(side)))
    if (typeof theirs !== 'object') return false
    // The fork's side may be what failed the check, so it excuses nothing.
    const references = { ours: theirs, theirs }
    return sides.some((side) => {
      const result =
        side === 'theirs' || typeof ours === 'object' ? tryToRead(reader, textOf(side, choose)) : 0
      if (typeof result === 'number') return false
      const faults = [
        findParseErrors(result, references),
        findRepeats(result, references),
        findUnbound(result, [theirs]),
      ]
      return faults.every(({ length }) => length === 0)
    })
  })
  return passes || !readers.length
}

/** Whether the conflict whose first marker is on `line` may be resolved by keeping one side's lines after the other's. */
export function canKeepBoth(file: string, text: string, line: number): boolean {
  const conflict = conflictsIn(text).find(({ start }) => start === line)
  if (!conflict?.ours.lines.length || !conflict.theirs.lines.length) return false
  const both = [...conflict.ours.lines, ...conflict.theirs.lines]
  return passesWith(file, text, ({ start }) => (start === line ? both : undefined))
}

import { diff3Merge } from 'node-diff3'
import { normalizeText } from './decode-text.js'

/** The offset of the first conflict that is still marked in a text, or -1. */
export function findConflict(text: string): number {
  const start = text.search(/^<{7} /m)
  return start >= 0 && /^>{7} /m.test(text.slice(start)) ? start : -1
}

/** A three-way merge by line. `conflicts` holds the line of each `<<<<<<<` marker. */
export function mergeText(
  base: string,
  ours: string,
  theirs: string,
  labels: { ours?: string; theirs?: string } = {},
): { text: string; conflicts: number[] } {
  const split = (text: string): string[] => normalizeText(text).split('\n')
  const blocks: string[][] = []
  const conflicts: number[] = []
  let line = 1
  for (const { ok, conflict } of diff3Merge(split(ours), split(base), split(theirs))) {
    if (conflict) conflicts.push(line)
    const block = ok ?? [
      `<<<<<<< ${labels.ours ?? 'ours'}`,
      ...conflict!.a,
      '=======',
      ...conflict!.b,
      `>>>>>>> ${labels.theirs ?? 'theirs'}`,
    ]
    blocks.push(block)
    line += block.length
  }
  return { text: blocks.flat().join('\n'), conflicts }
}

/** The merge for files that are too large to merge by syntax tree. */
import { diffArrays } from 'diff'
import { diff3Merge, type MergeRegion } from 'node-diff3'
import type { Outcome } from './merge-trees.js'
import { BOTH_CHANGED } from './reconcile.js'

/** Past these, texts are treated as rewritten: they conflict as a whole, which is quick and loses nothing. */
export const MOST_EDITS = 4000
const LONGEST_STRETCH = 1000

type Versions = [ours: string[], base: string[], theirs: string[]]

/** For each line of `base` that `other` keeps, where it is in `other`. */
function keptLines(base: string[], other: string[]): Map<number, number> {
  const kept = new Map<number, number>()
  let [from, to] = [0, 0]
  for (const { added, removed, count } of diffArrays(base, other, { maxEditLength: MOST_EDITS }) ?? []) {
    if (!added && !removed) for (let line = 0; line < count; line++) kept.set(from + line, to + line)
    if (!added) from += count
    if (!removed) to += count
  }
  return kept
}

const same = (a: string[], b: string[]): boolean =>
  a.length === b.length && a.every((line, at) => line === b[at])

function mergeStretch([ours, base, theirs]: Versions): MergeRegion<string>[] {
  if (same(ours, base)) return [{ ok: theirs }]
  if (same(theirs, base) || same(theirs, ours)) return [{ ok: ours }]
  if (Math.max(ours.length, base.length, theirs.length) <= LONGEST_STRETCH)
    return diff3Merge(ours, base, theirs)
  return [{ conflict: { a: ours, o: base, b: theirs, aIndex: 0, oIndex: 0, bIndex: 0 } }]
}

/** diff3's time grows with the cube of the repeated lines, so it gets only the stretches between untouched ones. */
function regionsOf([ours, base, theirs]: Versions): MergeRegion<string>[] {
  const [inOurs, inTheirs] = [keptLines(base, ours), keptLines(base, theirs)]
  const regions: MergeRegion<string>[] = []
  let [a, o, b] = [0, 0, 0]
  for (const [line, nextA] of inOurs) {
    const nextB = inTheirs.get(line)
    if (nextB === undefined) continue
    const stretch: Versions = [ours.slice(a, nextA), base.slice(o, line), theirs.slice(b, nextB)]
    regions.push(...mergeStretch(stretch), { ok: [base[line]!] })
    ;[a, o, b] = [nextA + 1, line + 1, nextB + 1]
  }
  return [...regions, ...mergeStretch([ours.slice(a), base.slice(o), theirs.slice(b)])]
}

export function mergeLines(base: string, ours: string, theirs: string): Outcome {
  const regions = regionsOf([ours.split('\n'), base.split('\n'), theirs.split('\n')])
  const textOf = (side: 'a' | 'b'): string =>
    regions.flatMap(({ ok, conflict }) => ok ?? conflict![side]).join('\n')
  const reasons = regions.some(({ conflict }) => conflict) ? [BOTH_CHANGED] : []
  return { ours: textOf('a'), theirs: textOf('b'), reasons }
}

import { isBinaryFile, merge } from 'unplugin-overrides/compiler'
import type { Files, Problem } from './api-types.js'

/** A three-way merge of whole folders, which loses no edit of either side. It runs in browsers too. */
export function mergeFolders(
  base: Files,
  ours: Files,
  theirs: Files,
  labels: { ours: string; theirs: string },
): { files: Files; conflicts: Problem[] } {
  const sides = [base, ours, theirs].map((side) => new Map(Object.entries(side)))
  const conflicts: Problem[] = []

  function mergeFile(file: string): string | undefined {
    const [old, mine, other] = sides.map((side) => side.get(file))
    if (mine === old || mine === other) return other
    if (other === old) return mine
    // A fork record is JSON that only tools read, so markers would ruin it.
    if (file.startsWith('.forks/')) return other ?? mine
    if (mine === undefined || other === undefined) {
      conflicts.push({ file, message: 'One side removed it and the other changed it, so it was kept.' })
      return mine ?? other
    }
    if (isBinaryFile(file)) {
      conflicts.push({
        file,
        message: `Both sides replaced it. Yours was kept, and ${labels.theirs} has the other.`,
      })
      return mine
    }
    const merged = merge({ file, base: old ?? '', ours: mine, theirs: other, labels })
    conflicts.push(...merged.conflicts.map((line) => ({ file, line, message: merged.reasons.join(' ') })))
    return merged.text
  }

  const paths = [...new Set(sides.flatMap((side) => [...side.keys()]))].sort()
  const entries = paths.map((path) => [path, mergeFile(path)]).filter(([, text]) => text !== undefined)
  return { files: Object.fromEntries(entries), conflicts }
}

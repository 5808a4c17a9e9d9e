/** Learns how a person resolved a conflict in one folder, and resolves the same conflict in others. */
import { fingerprint } from '../common/fingerprint.js'
import { toLogicalPath } from '../ids/logical-path.js'
import { toAppPath } from '../compiler/paths.js'
import { normalizeText } from '../compiler/read/decode-text.js'
import { findConflict } from '../compiler/read/find-conflict.js'
import { isRecordFile } from '../compiler/read/folder.js'
import { readForks } from '../compiler/read/fork-records.js'
import type { Folder } from '../compiler/types.js'
import { conflictsIn, replaceConflicts, type MarkedConflict } from './merge/markers.js'
import { passesWith } from './merge/resolve.js'
import type { Resolution } from './types.js'

/** How many lines on each side of a conflict must be as they were, for the lines between to be its resolution. */
const CONTEXT = 2

const trimmed = (lines: string[]): string[] => lines.map((line) => line.trim())

const keyOf = (module: string, { ours, theirs }: MarkedConflict): string =>
  fingerprint(JSON.stringify([module, trimmed(ours.lines), trimmed(theirs.lines)]))

/** Where `lines` go on as `context` does for longest, if that is one place. */
function findContext(lines: string[], context: string[]): number | undefined {
  const lengths = lines.map((_, start) => {
    const differs = context.findIndex((line, at) => line !== lines[start + at])
    return differs < 0 ? context.length : differs
  })
  const longest = lengths.reduce((a, b) => Math.max(a, b), 0)
  const isSure =
    longest >= Math.min(CONTEXT, context.length) && lengths.indexOf(longest) === lengths.lastIndexOf(longest)
  return isSure ? lengths.indexOf(longest) : undefined
}

/** What stands in `text` where `marked` has each of its conflicts. */
function* findResolved(marked: string, text: string): Iterable<[MarkedConflict, string[]]> {
  // The edges stand for the start and the end of the file, which are context too.
  const withEdges = (content: string): string[] => ['\0start', ...content.split('\n'), '\0end']
  const [before, now] = [trimmed(withEdges(marked)), withEdges(text)]
  const conflicts = conflictsIn(marked)
  for (const [at, conflict] of conflicts.entries()) {
    const above = before.slice(at ? conflicts[at - 1]!.end + 1 : 0, conflict.start)
    const below = before.slice(conflict.end + 1, conflicts[at + 1]?.start)
    const fromEnd = findContext(trimmed(now).reverse(), above.reverse())
    const rest = fromEnd ? now.slice(-fromEnd) : []
    const length = findContext(trimmed(rest), below)
    if (length !== undefined) yield [conflict, rest.slice(0, length)]
  }
}

/**
 * The resolutions of the conflicts that `upgrade` last marked in a folder, for `upgrade`'s `resolutions` option.
 * `from` names the folder. A file that still has markers gives none.
 */
export function learnResolutions(folder: Folder, from: string): Resolution[] {
  return readForks(folder).flatMap(({ module, file: original, conflicted }) => {
    const paths = [module, toLogicalPath(original)]
    const isFork = (file: string): boolean =>
      !isRecordFile(file) && paths.includes(toLogicalPath(toAppPath(file)))
    const file = conflicted && Object.keys(folder).find(isFork)
    if (!file || findConflict(folder[file]!) >= 0) return []
    return Array.from(findResolved(conflicted, normalizeText(folder[file]!)), ([conflict, lines]) => ({
      key: keyOf(module, conflict),
      lines,
      from,
    }))
  })
}

export interface Resolved {
  text: string
  /** Where the resolutions that were used came from. */
  from: string[]
  /** Why a conflict that others have resolved was left. */
  reasons: string[]
}

/** Resolves those conflicts of a fork that are known, if the result passes the merge's checks. */
export function applyResolutions(file: string, module: string, text: string, known: Resolution[]): Resolved {
  const [from, reasons] = [new Set<string>(), new Set<string>()]
  function choose(conflict: MarkedConflict): string[] | undefined {
    const key = keyOf(module, conflict)
    const [first, ...others] = known.filter((resolution) => resolution.key === key)
    const rival = others.find(({ lines }) => trimmed(lines).join('\n') !== trimmed(first!.lines).join('\n'))
    if (rival) reasons.add(`${first!.from} and ${rival.from} resolved this conflict in different ways.`)
    else if (first) from.add(first.from)
    return rival ? undefined : first?.lines
  }
  const resolved = known.length ? replaceConflicts(text, choose) : text
  if (!from.size) return { text, from: [], reasons: [...reasons] }
  if (passesWith(file, text, choose)) return { text: resolved, from: [...from], reasons: [...reasons] }
  return {
    text,
    from: [],
    reasons: [...reasons, `The resolution from ${[...from].join(', ')} does not fit this file.`],
  }
}

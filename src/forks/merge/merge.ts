/** The one merge, for the command line, fleet jobs and the editor. */
import { normalizeText } from '../../compiler/read/decode-text.js'
import { LIMITS } from '../../compiler/limits.js'
import { readPlain } from '../syntax/plain.js'
import { parses, readersFor, tryToRead } from '../syntax/read.js'
import type { Reader, Tree } from '../syntax/tree.js'
import { addsUp, findParseErrors, findRepeats, findUnbound, UNPARSED } from './check-text.js'
import { conflictsIn, mark, type Labels } from './markers.js'
import { mergeApart } from './merge-apart.js'
import { mergeLines } from './merge-lines.js'
import { mergeTrees, type Outcome } from './merge-trees.js'
import { BOTH_CHANGED } from './reconcile.js'
import { Side } from './side.js'

export interface Versions {
  base: string
  ours: string
  theirs: string
}

export interface MergeInput extends Versions {
  /** Its extension tells the syntax. With no name, the text has to tell. */
  file?: string
  labels?: Labels
}

export interface MergeResult {
  /** With LF line endings and no BOM. */
  text: string
  /** The line of each `<<<<<<<` marker. */
  conflicts: number[]
  /** Why there are conflicts, as sentences. */
  reasons: string[]
}

/** A release's change to one original. It is the same for every fork of that original. */
interface Change {
  reader: Reader
  base: Tree
  theirs: Side
}

/** The most characters of source whose trees are kept between merges. */
const KEPT_CHARACTERS = 1_000_000
const recent: Change[] = []

function changeOf(reader: Reader, base: string, theirs: string): Change | undefined {
  const known = recent.find(
    (change) => change.reader === reader && change.base.text === base && change.theirs.tree.text === theirs,
  )
  if (known) return known
  const [old, now] = [tryToRead(reader, base), tryToRead(reader, theirs)]
  if (typeof old === 'number' || typeof now === 'number') return undefined
  const change = { reader, base: old, theirs: new Side('theirs', old, now) }
  let kept = 0
  const fits = (other: Change): boolean =>
    (kept += other.base.text.length + other.theirs.tree.text.length) < KEPT_CHARACTERS
  recent.splice(0, Infinity, ...[change, ...recent].filter(fits))
  return change
}

/** It gives nothing where the reader does not know all three versions, and `null` where it cannot vouch for a result. */
function mergeWith(reader: Reader, { base, ours, theirs }: Versions): Outcome | null | undefined {
  try {
    const change = changeOf(reader, base, theirs)
    if (!change) return undefined
    const text = mergeApart(change.base, ours, change.theirs)
    if (text !== undefined && parses(reader, text)) return { ours: text, theirs: text, reasons: [] }
    const tree = tryToRead(reader, ours)
    if (typeof tree === 'number') return undefined
    return mergeTrees(change.base, new Side('ours', change.base, tree), change.theirs, reader) ?? null
  } catch (error) {
    // The trees are nested too deeply for the stack.
    if (error instanceof RangeError) return null
    throw error
  }
}

/** Checks a result that was not made from the file's own syntax, as far as that can be done. */
function checked(outcome: Outcome, versions: Versions, readers: Reader[]): Outcome {
  if (outcome.reasons.length) return outcome
  for (const reader of [...readers, readPlain]) {
    const [ours, theirs] = [tryToRead(reader, versions.ours), tryToRead(reader, versions.theirs)]
    if (typeof ours === 'number' || typeof theirs === 'number') continue
    const [base, result] = [tryToRead(reader, versions.base), tryToRead(reader, outcome.ours)]
    if (typeof result === 'number') return { ...outcome, theirs: versions.theirs, reasons: [UNPARSED] }
    const references = { ours, theirs, base: typeof base === 'number' ? undefined : base }
    const mayBeShared = (_: string, ourChange: number, theirChange: number): boolean =>
      ourChange * theirChange > 0
    if (typeof base !== 'number' && !addsUp(result, { ours, theirs, base }, mayBeShared))
      return { ...versions, reasons: [BOTH_CHANGED] }
    const faults = [
      ...findRepeats(result, references),
      ...findUnbound(result, [ours, theirs]),
      ...findParseErrors(result, references),
    ]
    return faults.length ? { ...outcome, theirs: versions.theirs, reasons: [faults[0]!.reason] } : outcome
  }
  return outcome
}

function outcomeOf(versions: Versions, file: string | undefined): Outcome {
  const { base, ours, theirs } = versions
  if (ours === base) return { ours: theirs, theirs, reasons: [] }
  if (theirs === base || theirs === ours) return { ours, theirs: ours, reasons: [] }

  const readers = readersFor(file, theirs)
  if (Math.max(base.length, ours.length, theirs.length) <= LIMITS.mergeSize) {
    for (const reader of [...readers, readPlain]) {
      const outcome = mergeWith(reader, versions)
      if (outcome === null) break
      if (outcome)
        return reader === readPlain && readers.length ? checked(outcome, versions, readers) : outcome
    }
  }
  return checked(mergeLines(base, ours, theirs), versions, readers)
}

/** A three-way merge that knows the file's syntax, and checks its own result. `theirs` gives the formatting. */
export function merge({ file, labels = {}, ...given }: MergeInput): MergeResult {
  const [base, ours, theirs] = [given.base, given.ours, given.theirs].map(normalizeText) as [
    string,
    string,
    string,
  ]
  const outcome = outcomeOf({ base, ours, theirs }, file)
  if (outcome.ours === outcome.theirs) return { text: outcome.ours, conflicts: [], reasons: [] }
  const text = mark(outcome.ours, outcome.theirs, labels)
  return { text, conflicts: conflictsIn(text).map(({ start }) => start), reasons: outcome.reasons }
}

/** `merge`, for a text with no name. */
export function mergeText(
  base: string,
  ours: string,
  theirs: string,
  labels: Labels = {},
): Pick<MergeResult, 'text' | 'conflicts'> {
  const { text, conflicts } = merge({ base, ours, theirs, labels })
  return { text, conflicts }
}

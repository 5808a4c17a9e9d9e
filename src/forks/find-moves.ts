/** Finds where the modules of one release went in the next. */
import { groupBy } from '../common/group-by.js'
import { remember } from '../common/remember.js'
import { toLogicalPath } from '../ids/logical-path.js'
import { baseOf, extensionOf } from '../compiler/paths.js'
import type { AppModule, Release } from '../compiler/release.js'

/** What is known of a module that has gone. */
export type Trace = Pick<AppModule, 'path' | 'hash' | 'source' | 'exports'>

export interface Move {
  to: AppModule
  /** Why a person has to say whether its overrides belong there, as a sentence. */
  doubt?: string
}

/** What each kind of evidence adds to a score. The same text counts for 1. */
const WEIGHTS = { name: 0.3, exports: 0.2, importers: 0.3 }
const SCORES = { possible: 0.4, sure: 0.75, lead: 0.15 }
/** A phrase that more files than this have says nothing of any of them. */
const MOST_HOLDERS = 30

/** `mapping` is keyed by where a file is, whatever it is mapped to now. */
export const placeOf = (module: AppModule): string => toLogicalPath(module.file ?? module.path)

const nameOf = (path: string): string => baseOf(path).replace(/[-_]/g, '').toLowerCase()

const BOILERPLATE = /\b(?:from|import)\s*(['"]).*?\1|\b(?:import|export|default|const|function|return)\b/g

const phrases = new WeakMap<Trace, Set<string>>()

/** The pairs of neighbouring words in a source. A formatter leaves them alone, and a move changes only imports. */
const phrasesOf = (trace: Trace): Set<string> =>
  remember(phrases, trace, () => {
    const words = trace.source?.replace(BOILERPLATE, '').match(/[\p{L}\p{N}_$]+/gu) ?? []
    return new Set(words.slice(1).map((word, at) => `${words[at]} ${word}`))
  })

function textScore(old: Trace, module: AppModule): number {
  if (old.hash && old.hash === module.hash) return 1
  const [before, after] = [phrasesOf(old), phrasesOf(module)]
  const shared = [...before].filter((phrase) => after.has(phrase)).length
  if (!shared) return 0
  // A file that went whole into a larger one is still there.
  return Math.max((2 * shared) / (before.size + after.size), (0.6 * shared) / before.size)
}

interface Candidate {
  module: AppModule
  score: number
}

/** Ranks the modules that are new in a release by how like a module they are. */
class Newcomers {
  private readonly byMark = new Map<string, AppModule[]>()

  constructor(modules: AppModule[]) {
    for (const module of modules)
      for (const mark of Newcomers.marksOf(module, placeOf(module)))
        remember(this.byMark, mark, () => []).push(module)
  }

  private static marksOf(trace: Trace, path: string): string[] {
    const exports = (trace.exports ?? []).map((name) => `export:${name}`)
    return [`name:${nameOf(path)}`, `hash:${trace.hash}`, ...exports, ...phrasesOf(trace)]
  }

  /** `successors` are the modules that its importers took up in its place. */
  rank(old: Trace, successors = new Set<AppModule>()): Candidate[] {
    const marked = Newcomers.marksOf(old, old.path).flatMap((mark) => {
      const holders = this.byMark.get(mark) ?? []
      return holders.length <= MOST_HOLDERS ? holders : []
    })
    const names = (old.exports ?? []).filter((name) => name !== 'default')
    const scoreOf = (module: AppModule): number => {
      const hasName = nameOf(old.path) === nameOf(placeOf(module))
      const hasExports = names.length
        ? names.every((name) => module.exports?.includes(name))
        : hasName && String(old.exports) === String(module.exports)
      const evidence = (hasName ? WEIGHTS.name : 0) + (hasExports ? WEIGHTS.exports : 0)
      return textScore(old, module) + evidence + (successors.has(module) ? WEIGHTS.importers : 0)
    }
    return [...new Set([...marked, ...successors])]
      .filter((module) => extensionOf(module.path) === extensionOf(old.path) || module.exposed)
      .map((module) => ({ module, score: scoreOf(module) }))
      .filter(({ score }) => score >= SCORES.possible)
      .sort((a, b) => b.score - a.score)
  }
}

/** For each module, those that an importer which dropped it began to take the same names from. */
function findSuccessors(before: Release, after: Release): Map<string, Set<AppModule>> {
  const successors = new Map<string, Set<AppModule>>()
  for (const { path, imports = {}, needs = {} } of before.exposed) {
    const importer = after.find(path)
    if (!importer?.imports) continue
    const [old, now] = [new Set(Object.values(imports)), new Set(Object.values(importer.imports))]
    for (const dropped of [...old].filter((other) => !now.has(other))) {
      const takesTheSame = (added: string): boolean =>
        needs[dropped]?.some((name) => importer.needs?.[added]?.includes(name)) ?? !importer.needs?.[added]
      const found = remember(successors, dropped, () => new Set())
      for (const added of now)
        if (!old.has(added) && takesTheSame(added)) found.add(after.modules.get(added)!)
      found.delete(undefined!)
    }
  }
  return successors
}

function doubtAbout(old: AppModule, [best, second]: Candidate[]): string | undefined {
  if (second && best!.score - second.score < SCORES.lead)
    return `It may have moved to "${placeOf(best!.module)}" or to "${placeOf(second.module)}".`
  // Of a module that is not exposed, a manifest tells no more than the name and the exports.
  const least = old.exposed
    ? SCORES.sure
    : old.type === 'esm' || old.type === 'commonjs'
      ? WEIGHTS.name + WEIGHTS.exports
      : SCORES.possible
  return best!.score < least
    ? `It may have moved to "${placeOf(best!.module)}", which is not much like it.`
    : undefined
}

function findMoves(before: Release, after: Release): Map<string, Move> {
  const places = new Set(before.importable.map(placeOf))
  const newcomers = new Newcomers(after.importable.filter((module) => !places.has(placeOf(module))))
  const successors = findSuccessors(before, after)
  const moves = new Map<string, Move>()
  const arrivals: { old: AppModule; to: AppModule }[] = []

  for (const old of before.importable) {
    const same = after.find(old.path)
    if (same && !same.importable) continue
    const candidates = same ? [] : newcomers.rank(old, successors.get(old.path))
    const to = same ?? candidates[0]?.module
    if (!to) continue
    const move = { to, doubt: same ? undefined : doubtAbout(old, candidates) }
    if (placeOf(to) !== placeOf(old)) moves.set(old.path, move)
    arrivals.push({ old, to })
  }

  const sources = groupBy(arrivals, ({ to }) => to)
  for (const [path, move] of moves) {
    const other = sources.get(move.to)?.find(({ old }) => old.path !== path)?.old
    if (other)
      move.doubt = `It and "${other.path}" seem to have become one file, "${placeOf(move.to)}", so an override would reach the users of both.`
  }
  return moves
}

const known = new WeakMap<Release, WeakMap<Release, Map<string, Move>>>()

/** By old logical path. A file that `mapping` keeps at its logical path has moved too. */
export const movesBetween = (before: Release, after: Release): Map<string, Move> =>
  remember(
    remember(known, before, () => new WeakMap()),
    after,
    () => findMoves(before, after),
  )

const everyone = new WeakMap<Release, Newcomers>()

/** Where a fork's original seems to be, with no earlier release to tell which modules are new. */
export function guessMove(old: Trace, release: Release): AppModule | undefined {
  const [best, second] = remember(everyone, release, () => new Newcomers(release.exposed)).rank(old)
  return best && best.score > (second?.score ?? 0) ? best.module : undefined
}

import { nearest } from '../common/nearest.js'
import { baseOf, directoryOf } from './paths.js'

/** The candidates most like a name or path: misspellings of it, then the same file elsewhere, then its neighbours. */
export function suggest(wanted: string, candidates: Iterable<string>, count = 3): string[] {
  const all = [...candidates]
  const typed = wanted.slice(0, 200)
  const bases = nearest(baseOf(typed), new Set(all.map(baseOf)))
  const namesakes = bases.flatMap((base) => all.filter((name) => baseOf(name) === base))
  const ranked = [
    ...nearest(typed, namesakes),
    ...namesakes,
    ...all.filter((name) => directoryOf(name) === directoryOf(typed)),
    ...all,
  ]
  return [...new Set(ranked)].slice(0, count)
}

import { distance } from 'fastest-levenshtein'
import { baseOf } from './paths.js'

/** The candidates most like `wanted`, best first. The last segment counts double, so a moved file is found. */
export function nearest(wanted: string, candidates: Iterable<string>, count = 3): string[] {
  const lower = wanted.toLowerCase()
  return [...new Set(candidates)]
    .map((name) => {
      const other = name.toLowerCase()
      return { name, score: distance(lower, other) + 2 * distance(baseOf(lower), baseOf(other)) }
    })
    .sort((a, b) => a.score - b.score)
    .slice(0, count)
    .map(({ name }) => name)
}

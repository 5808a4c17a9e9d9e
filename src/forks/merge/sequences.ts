/** Algorithms on lists, which know nothing of trees. */

/** The longest selection of items, in their order, whose ranks rise. */
export function longestRising<T>(items: T[], rankOf: (item: T) => number): T[] {
  const ranks = items.map(rankOf)
  if (ranks.every((rank, at) => at === 0 || rank > ranks[at - 1]!)) return items
  // `ends[n]` is the item with the lowest rank that ends a rising selection of n + 1 items.
  const ends: number[] = []
  const before: (number | undefined)[] = []
  ranks.forEach((rank, at) => {
    let [low, high] = [0, ends.length]
    while (low < high) {
      const middle = (low + high) >> 1
      if (ranks[ends[middle]!]! < rank) low = middle + 1
      else high = middle
    }
    before[at] = ends[low - 1]
    ends[low] = at
  })
  const selection: T[] = []
  for (let at = ends.at(-1); at !== undefined; at = before[at]) selection.push(items[at]!)
  return selection.reverse()
}

/** The pairs of a row and a column, both rising, with the highest sum of scores. A score of 0 is no pair. */
export function bestAlignment(scores: number[][]): [row: number, column: number][] {
  const [rows, columns] = [scores.length, scores[0]?.length ?? 0]
  const best = Array.from({ length: rows + 1 }, () => new Float64Array(columns + 1))
  const withPair = (row: number, column: number): number =>
    scores[row]![column] ? scores[row]![column]! + best[row + 1]![column + 1]! : -1
  for (let row = rows - 1; row >= 0; row--)
    for (let column = columns - 1; column >= 0; column--)
      best[row]![column] = Math.max(withPair(row, column), best[row + 1]![column]!, best[row]![column + 1]!)

  const pairs: [number, number][] = []
  for (let row = 0, column = 0; row < rows && column < columns;) {
    if (best[row]![column] === withPair(row, column)) pairs.push([row++, column++])
    else if (best[row]![column] === best[row + 1]![column]) row++
    else column++
  }
  return pairs
}

/** Whether all of `part` is in `whole`, in the same order. */
export function isSubsequence<A, B>(part: A[], whole: B[], isSame: (a: A, b: B) => boolean): boolean {
  let found = 0
  for (const item of whole) if (found < part.length && isSame(part[found]!, item)) found++
  return found === part.length
}

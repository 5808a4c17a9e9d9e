export function quantile(values, share) {
  const sorted = values.toSorted((a, b) => a - b)
  const position = (sorted.length - 1) * share
  return (
    sorted[Math.floor(position)] +
    (sorted[Math.ceil(position)] - sorted[Math.floor(position)]) * (position % 1)
  )
}

export const median = (values) => quantile(values, 0.5)

/** The median and quartiles of the ratios within each round. */
export function ratio(values, baseline) {
  const ratios = values.map((value, round) => value / baseline[round])
  const [low, middle, high] = [0.25, 0.5, 0.75].map((share) => quantile(ratios, share).toFixed(3))
  return low === high ? `${middle}x` : `${middle}x (${low}–${high})`
}

/**
 * Measures every item once a round, forwards and backwards in turn. Returns each item's results.
 * After the first round, it starts none that is likely to end later than `seconds` from now.
 */
export async function alternate(items, rounds, measure, seconds = Infinity) {
  const results = new Map(items.map((item) => [item, []]))
  const start = performance.now()
  const fits = (round) => round === 0 || ((performance.now() - start) / round) * (round + 1) <= seconds * 1000
  for (let round = 0; round < rounds && fits(round); round++) {
    for (const item of round % 2 ? items.toReversed() : items) results.get(item).push(await measure(item))
  }
  return results
}

export function printTable(title, head, rows) {
  console.log(`\n### ${title}\n`)
  for (const cells of [head, head.map(() => '---'), ...rows]) console.log(`| ${cells.join(' | ')} |`)
}

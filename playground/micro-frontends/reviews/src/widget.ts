const VOTES = [
  { stars: 5, count: 86 },
  { stars: 4, count: 31 },
  { stars: 3, count: 7 },
]

export function showRatings(slot: HTMLElement): void {
  const total = VOTES.reduce((sum, { count }) => sum + count, 0)
  const mean = VOTES.reduce((sum, { stars, count }) => sum + stars * count, 0) / total
  const bars = VOTES.map(
    ({ stars, count }) => `<label>${stars} ★ <progress max="${total}" value="${count}"></progress></label>`,
  )
  slot.innerHTML = `<h2>Rated ${mean.toFixed(1)} of 5</h2>${bars.join('')}`
}

/** Guesses how soon each script will be asked for again. Time is counted in requests. */

/** How much of the usual gap between two requests the newest gap makes up. */
const NEWEST_WEIGHT = 0.25

interface Use {
  last: number
  /** The usual gap. It is unknown until the second request. */
  gap: number | undefined
}

export class Demand {
  /** By key, the least recently used first. Scripts that have no thread are here too. */
  readonly #uses = new Map<string, Use>()
  readonly #mostKeys: number
  #now = 0

  constructor(mostKeys: number) {
    this.#mostKeys = mostKeys
  }

  count(key: string): void {
    const before = this.#uses.get(key)
    const newest = before && this.#now - before.last
    const gap = before?.gap === undefined ? newest : before.gap + (newest! - before.gap) * NEWEST_WEIGHT
    this.#uses.delete(key)
    this.#uses.set(key, { last: this.#now++, gap })
    if (this.#uses.size > this.#mostKeys) this.#uses.delete(this.#uses.keys().next().value!)
  }

  /**
   * The least recently used would be the wrong choice. Where one tenant too many take turns, that is always the one
   * who comes next, and every request would start a thread. So among equals, this gives the most recently used.
   */
  leastNeeded(keys: string[]): string {
    const ranked = keys.map((key) => {
      const { last = 0, gap = Infinity } = this.#uses.get(key) ?? {}
      return { key, last, wait: Math.max(gap, this.#now - last - 1) }
    })
    return ranked.reduce((a, b) => (b.wait > a.wait || (b.wait === a.wait && b.last > a.last) ? b : a)).key
  }
}

import { setImmediate } from 'node:timers/promises'

/**
 * Slices that stay far below either database's limit on parameters. SQLite answers on this thread, so the
 * event loop gets a turn between them, and scripts keep being served during a long write.
 */
export async function* batches<Item>(items: readonly Item[], size = 200): AsyncGenerator<Item[]> {
  for (let start = 0; start < items.length; start += size) {
    if (start) await setImmediate()
    yield items.slice(start, start + size)
  }
}

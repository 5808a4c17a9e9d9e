/** Runs batches of changes one at a time, in the order given, and raises the event that ends each. */
import type { Change, Result } from '../api.js'
import { chain } from '../chain.js'
import { emit, report } from './events.js'

/** The first is the batch that is running. */
const batches: (() => void)[] = []

export function submit(
  type: Change['type'],
  ids: string[] | undefined,
  batch: () => unknown,
): Promise<Result> {
  return new Promise((resolve) => {
    function end(result: Result): void {
      resolve(result)
      if (result.ok) emit('change', result)
      else report(result.error)
      batches.shift()
      const [next] = batches
      if (next) next()
    }
    function start(): void {
      chain(
        batch,
        () => end({ ok: true, type, ids }),
        (error) => end({ ok: false, error }),
      )
    }
    batches.push(start)
    if (batches.length === 1) start()
  })
}

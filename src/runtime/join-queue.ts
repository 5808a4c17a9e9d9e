import type { Queue, QueueEntry, Runtime } from './api.js'
import { chain } from './chain.js'
import { report } from './events.js'

export let queue: Queue

/**
 * Runs the callbacks queued for this runtime's namespace, now and as they come. Runtimes of other
 * versions share the queue, so each only wraps `push`, and none takes an entry out.
 */
export const joinQueue = (global: typeof globalThis, runtime: Runtime): void => {
  queue = global.__overrides__ || (global.__overrides__ = [])
  const { push } = queue
  const deliver = (entry: QueueEntry): unknown =>
    chain(() => entry[0] === runtime.namespace && entry[1](runtime), Boolean, report)
  queue.runtimes = (queue.runtimes || []).concat(runtime)
  queue.push = (...entries) => {
    entries.forEach(deliver)
    return push.apply(queue, entries)
  }
  queue.slice().forEach(deliver)
}

import type { Queue, QueueEntry, Runtime } from '../api.js'
import { attempt } from '../chain.js'
import { report } from './events.js'

/**
 * Runs the callbacks queued for this runtime's namespace, now and as they come. Runtimes of other
 * versions share the queue, so each only wraps `push`, and none takes an entry out.
 */
export function joinQueue(global: typeof globalThis, runtime: Runtime): void {
  const queue: Queue = (global.__overrides__ ||= [])
  const { push } = queue

  function deliver(entry: QueueEntry): void {
    attempt(() => {
      const [namespace, callback] = entry
      return namespace === runtime.namespace && callback(runtime)
    }, report)
  }

  queue.runtimes = (queue.runtimes || []).concat(runtime)
  queue.push = (...entries) => {
    entries.forEach(deliver)
    return push.apply(queue, entries)
  }
  queue.slice().forEach(deliver)
}

import type { Change, QueueEntry, Runtime } from '../api.js'
import { findQueue } from '../find-queue.js'

/**
 * Listens to `change` in another app on the page, such as a federated remote, whether it has started or starts later.
 * The app that listens needs no runtime of its own.
 *
 * @returns The function that unsubscribes.
 */
export function onChangeIn(namespace: string, listener: (change: Change) => void): () => void {
  const queue = findQueue()
  const stops: (() => void)[] = []
  const entry: QueueEntry = [
    namespace,
    (runtime: Runtime) => stops.push(runtime.on('change', (change) => listener(change))),
  ]
  queue.push(entry)
  return () => {
    if (queue.includes(entry)) queue.splice(queue.indexOf(entry), 1)
    stops.forEach((stop) => stop())
  }
}

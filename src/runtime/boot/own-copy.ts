/** Keeps what one copy of an app loads from the other copies on its page, which may be other tenants'. */
import type { QueueEntry, Runtime } from '../api.js'
import { findQueue } from '../find-queue.js'

/** Another entry of the same build, or another build with the same namespace, is a part of the same app. */
const isCopy = (one: Runtime, other: Runtime): boolean =>
  one !== other && one.release === other.release && one.entry === other.entry

let ownScripts: WeakSet<Element> | undefined

/** It works on the queue, and so for a script of any version, or one written by hand. */
function watchQueue(own: Runtime, scripts: WeakSet<Element>): void {
  const queue = findQueue()
  const confined = new WeakSet<QueueEntry>()

  function confine(entry: QueueEntry): void {
    if (entry?.[0] !== own.namespace || confined.has(entry)) return
    confined.add(entry)
    const [, callback] = entry
    entry[1] = Object.assign((runtime: Runtime) => isCopy(runtime, own) || callback(runtime), callback)
  }

  // Each runtime wraps `push` as it starts, and this has to come before them all.
  function wrapPush(): void {
    const { push } = queue
    queue.push = (...entries) => {
      if (scripts.has(document.currentScript!)) entries.forEach(confine)
      return push.apply(queue, entries)
    }
  }
  queue.push([own.namespace, wrapPush])
}

/** Call it before the script runs. */
export function keepFromCopies(script: Element, own: Runtime): void {
  if (!ownScripts) watchQueue(own, (ownScripts = new WeakSet()))
  ownScripts.add(script)
}

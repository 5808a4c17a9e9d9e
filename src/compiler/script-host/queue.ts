/** Hands a script to the runtimes of its namespace, now and as they start. */
import type { Queue, QueueEntry, Runtime } from '../../runtime/api.js'

/** Milliseconds after the page has loaded. An app that is mounted by a script needs a moment. */
const PATIENCE = 250

/** A sandbox such as qiankun's reads through to the page's globals, and keeps what is written to itself. */
function findQueue(): Queue {
  const page = (globalThis.document?.defaultView ?? globalThis) as typeof globalThis
  return globalThis.__overrides__ ?? (page.__overrides__ ||= [])
}

function afterLoad(callback: () => void): void {
  if (typeof document === 'undefined' || !document.readyState) return
  const wait = (): unknown => setTimeout(callback, PATIENCE)
  if (document.readyState === 'complete') wait()
  else addEventListener('load', wait)
}

/** `apply` is told whether the script came before that runtime's app had started. */
export function enqueue(
  namespace: string,
  name: string,
  apply: (runtime: Runtime, isEarly: boolean) => void,
): void {
  const queue = findQueue()
  const started = [...(queue.runtimes ?? [])]
  let isTaken = false
  const callback = (runtime: Runtime): void => {
    isTaken = true
    apply(runtime, !started.includes(runtime))
  }
  const entry: QueueEntry = [namespace, Object.assign(callback, { script: name })]

  const earlier = queue.findIndex(
    ([other, { script }]: [string, { script?: string } & QueueEntry[1]]) =>
      other === namespace && script === name,
  )
  if (earlier >= 0) queue.splice(earlier, 1)
  queue.push(entry)

  if (isTaken) return
  afterLoad(() => {
    if (isTaken || !queue.includes(entry)) return
    const others = [...new Set(queue.runtimes?.map((runtime) => `"${runtime.namespace}"`))].join(', ')
    console.warn(
      `The overrides "${name}" are for the app "${namespace}", which has not started on this page${others && ` (it has ${others})`}. ` +
        "They will apply if it does. Check that the app was built with the plugin's `expose` option and that `namespace`.",
    )
  })
}

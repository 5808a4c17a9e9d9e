/** Hands a script to the runtimes of its namespace, now and as they start. */
import type { QueueEntry, Runtime } from '../../runtime/api.js'
import { embeddingOf } from '../../runtime/embedding.js'
import { findQueue } from '../../runtime/find-queue.js'

/** Milliseconds after the page has loaded. An app that is mounted by a script needs a moment. */
const PATIENCE = 250

export interface Target {
  namespace: string
  /** The script is for one copy of the app alone, which the element with this ID loads. */
  tagId?: string
}

export function afterLoad(callback: () => void): void {
  if (typeof document === 'undefined' || !document.readyState) return
  const wait = (): unknown => setTimeout(callback, PATIENCE)
  if (document.readyState === 'complete') wait()
  else addEventListener('load', wait)
}

/** `apply` is told whether the script came before that runtime's app had started. */
export function enqueue(
  { namespace, tagId }: Target,
  name: string,
  apply: (runtime: Runtime, isEarly: boolean) => void,
): void {
  const queue = findQueue()
  const started = [...(queue.runtimes ?? [])]
  let isTaken = false
  const callback = (runtime: Runtime): void => {
    const isEarly = !started.includes(runtime)
    if (isEarly) embeddingOf(runtime).tag ||= globalThis.document?.currentScript
    if (tagId && embeddingOf(runtime).tag?.id !== tagId) return
    isTaken = true
    apply(runtime, isEarly)
  }
  const entry: QueueEntry = [namespace, Object.assign(callback, { script: name, tagId })]

  const earlier = queue.findIndex(
    ([other, queued]: [string, { script?: string; tagId?: string } & QueueEntry[1]]) =>
      other === namespace && queued.script === name && queued.tagId === tagId,
  )
  if (earlier >= 0) queue.splice(earlier, 1)
  queue.push(entry)

  if (isTaken) return
  afterLoad(() => {
    if (isTaken || !queue.includes(entry)) return
    if (tagId) {
      return console.warn(
        `The overrides "${name}" are for the copy of "${namespace}" that <script id="${tagId}"> loads, which has not started on this page. ` +
          'They will apply if it does. That must be a classic script, which comes after them or imports `overrides`.',
      )
    }
    const others = [...new Set(queue.runtimes?.map((runtime) => `"${runtime.namespace}"`))].join(', ')
    console.warn(
      `The overrides "${name}" are for the app "${namespace}", which has not started on this page${others && ` (it has ${others})`}. ` +
        "They will apply if it does. Check that the app was built with the plugin's `expose` option and that `namespace`.",
    )
  })
}

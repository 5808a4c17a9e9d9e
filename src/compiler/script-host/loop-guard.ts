/** Stops a loop that would freeze the page. Only a script that was compiled with `guardLoops` has it. */

const LIMIT_MS = 1000
/** A framework tries a failed render again at once, and in every place. Those must not each take the whole limit. */
const AT_ONCE_MS = 100
const RETRY_LIMIT_MS = 10

/** Counts the tasks in which guarded loops have run, as a loop that waits for a later task freezes nothing. */
let task = 0
let isCounting = false
/** When each loop was last stopped. */
const stopped = new Map<string, number>()

function currentTask(): number {
  if (!isCounting) {
    isCounting = true
    setTimeout(() => {
      isCounting = false
      task++
    })
  }
  return task
}

/** Called as a loop starts. The function that it returns is called on every turn. */
export function guardLoop(key: string): () => void {
  const isRetry = Date.now() - (stopped.get(key) ?? 0) < AT_ONCE_MS
  let since = { task: -1, time: 0 }
  return () => {
    if (since.task !== currentTask()) since = { task, time: Date.now() }
    if (Date.now() - since.time <= (isRetry ? RETRY_LIMIT_MS : LIMIT_MS)) return
    stopped.set(key, Date.now())
    throw RangeError(`This loop was stopped, as it ran for more than ${LIMIT_MS} ms. Check that it can end.`)
  }
}

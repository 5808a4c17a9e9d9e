/** Runs a task one at a time. All the calls that come during a run share the one run after it. */
export function latestOnly(task: () => Promise<void>): () => Promise<void> {
  let running: Promise<unknown> = Promise.resolve()
  let next: Promise<void> | undefined
  return () => {
    if (next) return next
    const run = (next = running.then(() => {
      next = undefined
      return task()
    }))
    running = run.catch(() => {})
    return run
  }
}

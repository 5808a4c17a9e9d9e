import { unwatchFile, watch, watchFile, type FSWatcher } from 'node:fs'

/** Long enough to take an editor's write and rename as one save. */
const SETTLE_MS = 25

/**
 * Calls `rebuild` now and after each change, never twice at once. It is given the function by which to name the
 * directories to watch. Returns the function that stops.
 *
 * @param polled Paths that a build may delete and make again, which ends any watch on them.
 */
export async function watchFolder(
  polled: string[],
  rebuild: (watchDirectories: (directories: string[]) => void) => Promise<void>,
): Promise<() => void> {
  let watchers: FSWatcher[] = []
  let known = new Set<string>()
  let timer: NodeJS.Timeout | undefined
  let stopped = false
  let running = Promise.resolve()

  const schedule = (): void => {
    clearTimeout(timer)
    timer = setTimeout(() => (running = running.then(() => rebuild(watchDirectories))), SETTLE_MS)
  }
  // On Linux, a recursive watch loses a file once an editor has renamed another over it.
  const watchDirectories = (directories: string[]): void => {
    if (stopped) return
    const old = watchers
    watchers = directories.flatMap((directory) => {
      try {
        return watch(directory, schedule).on('error', schedule)
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error
        return []
      }
    })
    old.forEach((watcher) => watcher.close())
    // A file may have been saved in a new directory between the reading of it and now.
    if (directories.some((directory) => !known.has(directory))) schedule()
    known = new Set(directories)
  }

  for (const path of polled) watchFile(path, { interval: 250 }, schedule)
  await (running = rebuild(watchDirectories))
  return () => {
    stopped = true
    clearTimeout(timer)
    watchers.forEach((watcher) => watcher.close())
    for (const path of polled) unwatchFile(path, schedule)
  }
}

import { useEffect } from 'preact/hooks'

/** Calls `poll` again and again while the window is in sight. A call that fails is only made again. */
export function usePoll(poll: () => Promise<unknown>, pauseMs: number, inputs: unknown[]): void {
  useEffect(() => {
    let timer = setTimeout(next, pauseMs)
    let stopped = false
    async function next() {
      if (!document.hidden) await poll().catch(() => {})
      if (!stopped) timer = setTimeout(next, pauseMs)
    }
    return () => {
      stopped = true
      clearTimeout(timer)
    }
  }, inputs)
}

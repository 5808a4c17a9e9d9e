/**
 * Tenants' sources are compiled in worker threads, with a limit on time and memory. Input that sends a
 * parser astray then costs one task, and never holds up the thread that serves scripts.
 */
import { Piscina } from 'piscina'
import { createQueue } from '../queue.js'
import type * as tasks from './tasks.js'

const WORKER_HEAP_MB = 1024

export class TooCostly extends Error {}

type Tasks = typeof tasks

export function createThread(seconds: number) {
  const pool = new Piscina({
    filename: new URL('worker.js', import.meta.url).href,
    minThreads: 0,
    maxThreads: 1,
    idleTimeout: 300_000,
    recordTiming: false,
    resourceLimits: { maxOldGenerationSizeMb: WORKER_HEAP_MB },
  })
  // Tasks wait here rather than in the pool, so that the limit counts only their own time.
  const inTurn = createQueue()

  const run = <Name extends keyof Tasks>(name: Name, input: Parameters<Tasks[Name]>[0]) =>
    inTurn(async (): Promise<Awaited<ReturnType<Tasks[Name]>>> => {
      const stop = new AbortController()
      const timer = setTimeout(() => stop.abort(), seconds * 1000)
      try {
        return await pool.run(input, { name, signal: stop.signal })
      } catch (error) {
        const remedy = 'Simplify deeply nested code, or remove large files.'
        if (stop.signal.aborted)
          throw new TooCostly(`The sources took over ${seconds} s to process. ${remedy}`)
        if ((error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY')
          throw new TooCostly(`The sources took over ${WORKER_HEAP_MB} MB to process. ${remedy}`)
        throw error
      } finally {
        clearTimeout(timer)
      }
    })

  return { run, close: () => pool.destroy() }
}

/**
 * Tenants' sources are compiled in worker threads, with a limit on time and memory. Input that sends a
 * parser astray then costs one task, and never holds up the thread that serves scripts.
 */
import { Piscina } from 'piscina'
import type * as tasks from '../../worker.js'
import { createQueue } from '../queue.js'
import { Refusal } from '../refusal.js'

const WORKER_HEAP_MB = 1024
const WATCH_MS = 100
/** A task that has not had its processor time after this many times as long is begun again. */
const STALLED_AFTER = 10
const ATTEMPTS = 3
const REMEDY = 'Simplify deeply nested code, or remove large files.'

/** The sources are at fault. */
export class TooCostly extends Error {}

class Stalled extends Error {}

/**
 * Aborts once both the clock and this process's use of the processor have passed the limit. The clock alone would
 * blame a tenant for a machine that is suspended, swapping or busy with other programs.
 */
function watchTime(seconds: number, stop: AbortController): NodeJS.Timeout {
  const [start, used] = [performance.now(), process.cpuUsage()]
  return setInterval(() => {
    const passed = (performance.now() - start) / 1000
    if (Math.min(passed, process.cpuUsage(used).user / 1e6) > seconds)
      stop.abort(new TooCostly(`The sources took over ${seconds} s to process. ${REMEDY}`))
    else if (passed > seconds * STALLED_AFTER) stop.abort(new Stalled())
  }, WATCH_MS)
}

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

  async function attempt(name: string, input: unknown) {
    const stop = new AbortController()
    const watch = watchTime(seconds, stop)
    try {
      return await pool.run(input, { name, signal: stop.signal })
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY')
        throw new TooCostly(`The sources took over ${WORKER_HEAP_MB} MB to process. ${REMEDY}`)
      throw stop.signal.reason ?? error
    } finally {
      clearInterval(watch)
    }
  }

  const run = <Name extends keyof Tasks>(name: Name, input: Parameters<Tasks[Name]>[0]) =>
    inTurn(async (): Promise<Awaited<ReturnType<Tasks[Name]>>> => {
      for (let count = 0; count < ATTEMPTS; count++) {
        try {
          return await attempt(name, input)
        } catch (error) {
          if (!(error instanceof Stalled)) throw error
        }
      }
      throw new Refusal('unavailable', "The workbench's machine is too busy to compile. Try again later.")
    })

  return { run, close: () => pool.destroy() }
}

/** One thread from the outside. A thread, and not a `vm` context or a new import, is what Node can free in whole. */
import { Worker } from 'node:worker_threads'
import type { Message, Sheet, ThreadData } from './messages.js'

const MAIN = new URL('server-thread.js', DIST_URL)

export interface ThreadOptions {
  data: ThreadData
  memory?: number
  /** For a job's wait until the thread starts, and again for the job itself. */
  timeout?: number
  /** It can take no more jobs. Those of its jobs that fail do so with the same error. */
  onFailure?(error: Error): void
  onBrokenStream?(error: Error): void
}

interface Running {
  resolve(output: unknown): void
  reject(error: Error): void
  timer?: NodeJS.Timeout
  stream?: ReadableStreamDefaultController<Uint8Array>
  /** Its reader has gone. */
  isCancelled?: boolean
}

export class Thread {
  sheets: Sheet[] = []
  failure: Error | undefined
  readonly ended: Promise<void>
  readonly #options: ThreadOptions
  readonly #worker: Promise<Worker>
  readonly #jobs = new Map<number, Running>()
  #begin: (() => void) | undefined
  #endUnstarted!: () => void
  #lastId = 0
  #isRetired = false

  constructor(options: ThreadOptions) {
    const { data, memory } = options
    this.#options = options
    this.#worker = new Promise<void>((resolve) => (this.#begin = resolve)).then(() =>
      new Worker(MAIN, { workerData: data, resourceLimits: { maxOldGenerationSizeMb: memory } })
        .on('message', (message) => this.#receive(message))
        .on('error', (thrown) => this.#crash(thrown instanceof Error ? thrown : new Error(String(thrown)))),
    )
    const exited = this.#worker
      .then((worker) => new Promise((resolve) => worker.once('exit', resolve)))
      .then(
        (code) => {
          if (!this.#isRetired || !this.isIdle) this.#crash(new Error(`The thread exited with code ${code}.`))
        },
        (error) => this.#crash(error),
      )
    this.ended = Promise.race([exited, new Promise<void>((resolve) => (this.#endUnstarted = resolve))])
  }

  /** Its jobs wait until this is called. */
  start(): void {
    this.#begin?.()
    this.#begin = undefined
  }

  get isIdle(): boolean {
    return this.#jobs.size === 0
  }

  /** Resolves when the output is there, which for a stream is at its first chunk. */
  run(args: unknown[]): Promise<unknown> {
    const id = ++this.#lastId
    const { timeout } = this.#options
    return new Promise((resolve, reject) => {
      const job: Running = { resolve, reject }
      this.#jobs.set(id, job)
      if (timeout && this.#begin) job.timer = setTimeout(() => this.#stopWaiting(id), timeout)
      const send = (worker: Worker): void => {
        if (!this.#jobs.has(id)) return
        clearTimeout(job.timer)
        worker.ref()
        worker.postMessage({ id, args })
        if (timeout) job.timer = setTimeout(() => this.#giveUp(id), timeout)
      }
      this.#worker.then(send).catch((error) => this.#end(id, error))
    })
  }

  /** Ends it once its jobs have ended. */
  retire(): Promise<void> {
    this.#isRetired = true
    this.#rest()
    return this.ended
  }

  /** An idle thread does not keep the process alive. */
  #rest(): void {
    if (this.#begin && this.#isRetired && this.isIdle) return this.#endUnstarted()
    const rest = (worker: Worker): unknown =>
      this.isIdle && (this.#isRetired ? worker.terminate() : worker.unref())
    this.#worker.then(rest, () => {})
  }

  #fail(error: Error): Error {
    if (this.failure) return this.failure
    this.failure = error
    this.#options.onFailure?.(error)
    void this.retire()
    return error
  }

  #crash(error: Error): void {
    const failure = this.#fail(error)
    for (const id of this.#jobs.keys()) this.#end(id, failure)
  }

  /** The script is not at fault, so the next request tries it again. */
  #stopWaiting(id: number): void {
    const cause = `A render waited more than ${this.#options.timeout} ms for a thread, as other tenants had them all.`
    this.#end(id, new Error(`${cause} Raise \`maxTenants\`.`))
  }

  /** It may be in an endless loop. Its other jobs have their own time to show that it is not. */
  #giveUp(id: number): void {
    this.#end(id, this.#fail(new Error(`A render took more than ${this.#options.timeout} ms.`)))
  }

  #end(id: number, error?: Error): void {
    const job = this.#jobs.get(id)
    if (!job) return
    this.#jobs.delete(id)
    clearTimeout(job.timer)
    this.#rest()
    if (!error) return job.isCancelled ? undefined : job.stream?.close()
    job.reject(error)
    job.stream?.error(error)
    if (job.stream && error !== this.failure) this.#options.onBrokenStream?.(error)
  }

  #receive(message: Message): void {
    if (message.type === 'styles') return void (this.sheets = message.sheets)
    if (message.type === 'failure') return void this.#fail(message.error)
    const job = this.#jobs.get(message.id)
    if (!job) return
    if (message.type === 'end') this.#end(message.id)
    else if (message.type === 'error') this.#end(message.id, this.failure ?? message.error)
    else if (message.type === 'chunk') {
      if (!job.isCancelled) job.stream!.enqueue(message.chunk)
    } else if (!message.stream) {
      // The thread is idle before the caller hears, as the caller's next request may have to make room.
      this.#end(message.id)
      job.resolve(message.output)
    } else {
      // It fills as fast as the app renders, so a slow visitor does not keep the thread.
      const body = new ReadableStream<Uint8Array>({
        start: (controller) => void (job.stream = controller),
        cancel: () => void (job.isCancelled = true),
      })
      job.resolve(message.stream === 'whole' ? body : { ...(message.output as object), body })
    }
  }
}

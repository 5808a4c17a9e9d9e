/** Lets a fixed number of tenants' threads be alive. The others wait their turn, and the least needed makes room. */
import { Demand } from './demand.js'
import type { Thread } from './thread.js'

const REMEMBERED_KEYS = 10_000

export class Pool {
  readonly #size: number
  readonly #demand = new Demand(REMEMBERED_KEYS)
  /** Those that take jobs, by key. The ones that have yet to start do so in this order. */
  readonly #open = new Map<string, Thread>()
  readonly #alive = new Set<Thread>()

  constructor(size: number) {
    this.#size = size
  }

  /** Runs a job in the key's thread, which `create` makes if there is none. */
  run(key: string, create: () => Thread, args: unknown[]): { thread: Thread; output: Promise<unknown> } {
    this.#demand.count(key)
    const known = this.#open.get(key)
    const thread = known && !known.failure ? known : create()
    const output = thread.run(args)
    if (thread !== known) {
      this.#open.delete(key)
      this.#open.set(key, thread)
      void thread.ended.then(() => {
        if (this.#open.get(key) === thread) this.#open.delete(key)
        this.#alive.delete(thread)
        this.#balance()
      })
      this.#balance()
    }
    return { thread, output }
  }

  #balance(): void {
    const waiting: Thread[] = []
    for (const [key, thread] of this.#open) {
      if (this.#alive.has(thread)) continue
      if (thread.isIdle) {
        // Its requests have given up.
        this.#open.delete(key)
        void thread.retire()
      } else if (this.#alive.size < this.#size) {
        this.#alive.add(thread)
        thread.start()
      } else waiting.push(thread)
    }

    const staying = new Map(
      [...this.#open].filter(([, thread]) => this.#alive.has(thread) && !thread.failure),
    )
    while (staying.size > 0 && this.#alive.size - staying.size < waiting.length) {
      const idle = [...staying].flatMap(([key, { isIdle }]) => (isIdle ? key : []))
      const key = this.#demand.leastNeeded(idle.length > 0 ? idle : [...staying.keys()])
      void staying.get(key)!.retire()
      staying.delete(key)
      this.#open.delete(key)
    }
  }
}

import pg from 'pg'

const GOODBYE_MS = 1000

type Method = (...args: unknown[]) => unknown

/**
 * A client that cuts its connection when an answer is late. After a failover or a dropped route, nothing else
 * ends the wait for hours. pg's own `query_timeout` would hand the dead connection back to the pool.
 */
export const impatientClient = (deadlineMs: number) =>
  class extends pg.Client {
    /** Gives the function that calls it off. */
    #cutAfter(ms: number): () => void {
      const error = Object.assign(new Error(`The database did not answer in ${ms / 1000} s.`), {
        code: 'ETIMEDOUT',
      })
      let immediate: NodeJS.Immediate | undefined
      // If it is this process that stalled, the answer is there, and is read before the immediate runs.
      const timer = setTimeout(
        () => (immediate = setImmediate(() => this.connection.stream.destroy(error))),
        ms,
      )
      return () => {
        clearTimeout(timer)
        clearImmediate(immediate)
      }
    }

    // Kysely calls only the form that gives a promise.
    override query(...args: unknown[]): never {
      const answer = (super.query as Method)(...args) as Promise<unknown>
      return answer.finally(this.#cutAfter(deadlineMs)) as never
    }

    override end(...args: unknown[]): never {
      if (!this.connection.stream.destroyed) this.connection.stream.once('close', this.#cutAfter(GOODBYE_MS))
      return (super.end as Method)(...args) as never
    }
  }

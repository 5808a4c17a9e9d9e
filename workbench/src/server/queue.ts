export type Queue = <Result>(task: () => Promise<Result>, patience?: Patience) => Promise<Result>

/** A task that has not begun after that long never runs, and fails with that error. */
export interface Patience {
  ms: number
  error(): Error
}

/** Runs tasks one at a time, in the order given. */
export function createQueue(): Queue {
  let last: Promise<unknown> = Promise.resolve()
  return (task, patience) =>
    new Promise((resolve, reject) => {
      let isGivenUp = false
      const giveUp = () => {
        isGivenUp = true
        reject(patience!.error())
      }
      const timer = patience && setTimeout(giveUp, patience.ms)
      last = last
        .then(async () => {
          clearTimeout(timer)
          if (!isGivenUp) resolve(await task())
        })
        .catch(reject)
    })
}

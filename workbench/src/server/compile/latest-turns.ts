import { Refusal } from '../refusal.js'

/**
 * Runs tasks one at a time, and lets each caller have one waiting. A newer task takes the place of that one,
 * so that typing builds no backlog, and nobody can crowd out the rest.
 */
export function createLatestTurns(mostWaiting: number) {
  const waiting = new Map<string, { run(): Promise<void>; refuse(refusal: Refusal): void }>()
  let busy = false

  async function drain(): Promise<void> {
    busy = true
    // A Map's iterator also visits the entries that are added on the way.
    for (const [caller, { run }] of waiting) {
      waiting.delete(caller)
      await run()
    }
    busy = false
  }

  return <Result>(caller: string, task: () => Promise<Result>) =>
    new Promise<Result>((resolve, refuse) => {
      const earlier = waiting.get(caller)
      if (!earlier && waiting.size >= mostWaiting)
        throw new Refusal('unavailable', `${mostWaiting} drafts are waiting to be compiled. Try again soon.`)
      earlier?.refuse(new Refusal('conflict', 'A newer draft from the same token took its place.'))
      waiting.set(caller, { run: () => task().then(resolve, refuse), refuse })
      if (!busy) void drain()
    })
}

/** MobX's `observer` calls a component and notes what it reads, but a stand-in's version runs after that call. */
import type { Exports } from '../../api.js'

export interface Reaction {
  track(read: () => void): void
}

export function currentReaction(): Reaction | undefined {
  const mobx = (globalThis as Exports).__mobxGlobals
  return mobx && mobx.trackingDerivation
}

/** A reaction keeps errors to itself, and once it is disposed of it runs nothing. */
export function track<T>(reaction: Reaction | undefined, render: () => T): T {
  if (!reaction) return render()
  let finish = render
  reaction.track(() => {
    try {
      const output = render()
      finish = () => output
    } catch (error) {
      finish = () => {
        throw error
      }
    }
  })
  return finish()
}

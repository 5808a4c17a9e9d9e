/** In a Rollup bundle, keeps the modules that only `shared` brings in from running until an override asks. */
import type { Getters, MakeBody } from '../core/hoisted/module-state.js'

function readIfInitialised(get: () => unknown): unknown {
  try {
    return get()
  } catch {
    return undefined
  }
}

/** @param held The keys of the modules that wait. Any other has an importer that needs it at once. */
export default function install(held: string[]): object {
  /** What runs the statements of each module that waits. */
  const waiting = new Map<string, () => void>()

  function declare(key: string, makeBody: MakeBody, assign: (values: unknown[]) => void): void {
    let getters: Getters

    function pauseAtStart(given: Getters): boolean {
      getters = given
      return true
    }

    function changed<T>(value: T): T {
      assign(getters.map(readIfInitialised))
      return value
    }

    const body = makeBody(pauseAtStart, changed)
    const step = (): unknown => changed(body.next())
    step()
    if (held.includes(key)) waiting.set(key, step)
    else step()
  }

  function wake(keys: string[]): void {
    for (const key of keys) {
      const step = waiting.get(key)
      waiting.delete(key)
      step?.()
    }
  }

  return { declare, wake }
}

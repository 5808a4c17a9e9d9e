/** In a Rollup bundle, keeps the modules that only `shared` brings in from running until an override asks. */
import type { Getters, MakeBody } from '../hoisted/module-state.js'

/** @param held The keys of the modules that wait. Any other has an importer that needs it at once. */
export default (held: string[]): unknown[] => {
  const waiting: Record<string, (() => unknown) | null> = {}

  const declare = (key: string, makeBody: MakeBody, assign: (values: unknown[]) => void): void => {
    let getters: Getters
    const read = (get: () => unknown): unknown => {
      try {
        return get()
      } catch {
        return undefined
      }
    }
    const changed = <T>(value: T): T => (assign(getters.map(read)), value)
    const body = makeBody((given) => (getters = given), changed)
    const step = (): unknown => changed(body.next())
    step()
    if (held.indexOf(key) < 0) step()
    else waiting[key] = step
  }

  const wake = (keys: string[]): void =>
    keys.forEach((key) => {
      const step = waiting[key]
      waiting[key] = null
      if (step) step()
    })

  return [declare, wake]
}

/** Tells mounted components that a module has run again, whether for an override or for a hot update. */
const listeners = /* @__PURE__ */ new Set<() => void>()
let changeCount = 1

export const countChanges = (): number => changeCount

export function subscribe(listener: () => void): () => void {
  listeners.add(listener)
  return () => listeners.delete(listener)
}

/** Once the batch has ended, as it may yet be undone. Gives a promise if anything is mounted. */
export function notifySoon(): Promise<void> | undefined {
  changeCount++
  if (listeners.size > 0) return Promise.resolve().then(() => listeners.forEach((listener) => listener()))
}

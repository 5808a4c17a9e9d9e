/** Tells mounted components that a module has run again, whether for an override or for a hot update. */
export const mounted = /* @__PURE__ */ new Set<{ forceUpdate(onRendered?: () => void): void }>()

/** Once the batch has ended, as it may yet be undone. */
export const notifySoon = (): Promise<void> =>
  Promise.resolve().then(() => mounted.forEach((listener) => listener.forceUpdate()))

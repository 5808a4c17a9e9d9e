import type { Queue } from './api.js'

/** A sandbox such as qiankun's reads through to the page's globals, and keeps what is written to itself. */
export function findQueue(): Queue {
  const page = (globalThis.document?.defaultView ?? globalThis) as typeof globalThis
  return globalThis.__overrides__ ?? (page.__overrides__ ||= [])
}

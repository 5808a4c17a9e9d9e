/**
 * A render above a Suspense boundary that has yet to hydrate makes React drop the server's HTML there.
 * Compiled scripts bring this.
 */
import { fiberOf, isDehydrated, type Fiber } from './internals.js'

const POLL_MS = 20

/** The instances that have such a boundary below them. Everything that waits shares one look at the page. */
let holders: Set<unknown> | undefined

function findHolders(): Set<unknown> {
  if (holders) return holders
  holders = new Set()
  Promise.resolve().then(() => (holders = undefined))
  const comments = globalThis.document?.createTreeWalker?.(document, NodeFilter.SHOW_COMMENT)
  while (comments?.nextNode()) {
    const boundary = fiberOf(comments.currentNode)
    if (!boundary || !isDehydrated(boundary) || !isDehydrated(boundary.alternate ?? boundary)) continue
    for (let fiber: Fiber | null = boundary; fiber; fiber = fiber.return) holders.add(fiber.stateNode)
  }
  return holders
}

/**
 * Gives a promise if there is such a boundary below a place, or with no place anywhere on the page.
 * It resolves when there is none, or after `limitMs`.
 */
export function awaitHydration(limitMs = 10_000, place?: object): Promise<unknown> | undefined {
  if (limitMs <= 0 || !(place ? findHolders().has(place) : findHolders().size)) return undefined
  return nextLook().then(() => awaitHydration(limitMs - POLL_MS, place))
}

let pause: Promise<unknown> | undefined
const nextLook = (): Promise<unknown> =>
  (pause ||= new Promise((resolve) => setTimeout(resolve, POLL_MS)).then(() => (pause = undefined)))

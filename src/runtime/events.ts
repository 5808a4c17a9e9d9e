import { attempt } from './chain.js'

type EventName = 'change' | 'error'
type Listener = (payload: never) => void

// A list is replaced rather than changed, so that a listener may unsubscribe while it is called.
const listeners: Record<EventName, Listener[]> = { change: [], error: [] }

export function emit(event: EventName, payload: unknown): void {
  listeners[event].forEach((listener) => attempt(() => listener(payload as never), console.error))
}

export function report(error: unknown): void {
  if (listeners.error.length > 0) emit('error', error)
  else console.error(error)
}

export function on(event: EventName, listener: Listener): () => void {
  listeners[event] = listeners[event].concat(listener)
  return () => {
    listeners[event] = listeners[event].filter((other) => other !== listener)
  }
}

import { attempt } from '../chain.js'

type EventName = 'change' | 'error'
/** A `passive` one only looks on, so the console still gets the errors that the app does not listen for. */
type Listener = ((payload: never) => void) & { passive?: boolean }

// A list is replaced rather than changed, so that a listener may unsubscribe while it is called.
const listeners: Record<EventName, Listener[]> = { change: [], error: [] }

export function emit(event: EventName, payload: unknown): void {
  listeners[event].forEach((listener) => attempt(() => listener(payload as never), console.error))
}

export function report(error: unknown): void {
  if (listeners.error.every(({ passive }) => passive)) console.error(error)
  emit('error', error)
}

export function on(event: EventName, listener: Listener): () => void {
  listeners[event] = listeners[event].concat(listener)
  return () => {
    listeners[event] = listeners[event].filter((other) => other !== listener)
  }
}

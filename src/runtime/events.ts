import { chain } from './chain.js'

const listeners: Record<string, ((payload: never) => void)[]> = { change: [], error: [] }

export const emit = (event: string, payload: unknown): void =>
  listeners[event]!.forEach((listener) => chain(() => listener(payload as never), Boolean, console.error))

export const report = (error: unknown): void =>
  listeners.error![0] ? emit('error', error) : console.error(error)

export const on = (event: string, listener: (payload: never) => void): (() => void) => {
  listeners[event] = listeners[event]!.concat(listener)
  return () => {
    listeners[event] = listeners[event]!.filter((other) => other !== listener)
  }
}

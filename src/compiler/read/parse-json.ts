import { fail, positionAt } from '../diagnostics.js'

function messageFor(text: string): string {
  try {
    JSON.parse(text)
    return ''
  } catch (error) {
    return (error as Error).message
  }
}

function offsetOf(message: string, text: string): number {
  const position = /position (\d+)/.exec(message)
  if (position) return Number(position[1])
  // V8 names an unexpected token without its place, which is the end of the shortest text that fails alike.
  const token = /^Unexpected token '.+?'/s.exec(message)?.[0]
  if (!token) return text.length
  let [low, high] = [0, text.length]
  while (high - low > 1) {
    const middle = (low + high) >> 1
    if (messageFor(text.slice(0, middle)).startsWith(token)) high = middle
    else low = middle
  }
  return low
}

export function parseJson(text: string, file: string, remedy = ''): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    const { message } = error as Error
    const cause = message.replace(/(?: in JSON)? at position.*|, (?:\.\.\.)?".* is not valid JSON$/s, '')
    const at = positionAt(text, offsetOf(message, text))
    return fail('syntax', file, at, `This is not valid JSON: ${cause}.${remedy && `\n${remedy}`}`)
  }
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

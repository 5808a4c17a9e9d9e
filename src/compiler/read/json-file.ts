import { createScanner } from 'jsonc-parser'
import { parseJson } from './parse-json.js'

/** JSON with comments and trailing commas, as editors allow in many files. `text` is plain JSON with no spaces. */
export function readJsonFile(source: string, file: string): { value: unknown; text: string } {
  const scanner = createScanner(source, false)
  /** Every token, with spaces for what is left out, so that an error keeps its line and column. */
  const tokens: string[] = []
  const values: number[] = []
  for (let end = 0; end < source.length;) {
    const start = end
    scanner.scan()
    end = Math.max(scanner.getPosition(), start + 1)
    const token = source.slice(start, end)
    const isComment = /^\/[/*]/.test(token) && !scanner.getTokenError()
    tokens.push(isComment ? token.replace(/[^\n]/g, ' ') : token)
    if (isComment || !token.trim()) continue
    const [beforeLast = '[', last] = [tokens[values[values.length - 2]!], tokens[values[values.length - 1]!]]
    if ((token === ']' || token === '}') && last === ',' && !/^[[{,:]$/.test(beforeLast))
      tokens[values.pop()!] = ' '
    values.push(tokens.length - 1)
  }
  return { value: parseJson(tokens.join(''), file), text: values.map((index) => tokens[index]).join('') }
}

/** Reads a barrel without the parser, which is slow over a library's hundreds of re-exports. */
import type { Reexport } from './reexports.js'

const GAP = /(?:[\s;]+|\/\/.*|\/\*[^]*?\*\/)*/y
const STATEMENT = /export\s*(?:\*|\{([\w$,\s]*)\})\s*from\s*(['"])([^'"\\\n]+)\2/y
const SPECIFIER = /^\s*([\w$]+)(?:\s+as\s+([\w$]+))?\s*$/

/** Nothing unless the code holds only comments and the simplest forms of `export … from`. */
export function readPlainBarrel(code: string): Reexport[] | undefined {
  const reexports: Reexport[] = []
  for (let at = 0; ; at = STATEMENT.lastIndex) {
    GAP.lastIndex = at
    GAP.test(code)
    if (GAP.lastIndex === code.length) return reexports
    STATEMENT.lastIndex = GAP.lastIndex
    const statement = STATEMENT.exec(code)
    if (!statement) return undefined
    const list = statement[1]
    const request = statement[3]!
    if (list === undefined) reexports.push({ request })
    for (const item of list?.split(',') ?? []) {
      const names = SPECIFIER.exec(item)
      if (names) reexports.push({ request, imported: names[1], exported: names[2] ?? names[1] })
      else if (item.trim()) return undefined
    }
  }
}

/**
 * What a lexer can tell of an ES module. Most modules need no more, and the parser takes about 13 MB to load,
 * which is most of what a small Rspack build can spare.
 */
import { createRequire } from 'node:module'
import type * as Lexer from 'es-module-lexer'
import { ImportList, type ModuleFacts } from './module-facts.js'

let lexer: typeof Lexer | undefined

/** Nothing for a script, or for text that the lexer cannot follow. */
export function lex(
  code: string,
): { imports: readonly Lexer.Import[]; exports: readonly Lexer.Export[] } | undefined {
  lexer ??= createRequire(DIST_URL)('es-module-lexer') as typeof Lexer
  try {
    const [imports, exports, , hasModuleSyntax] = lexer.parse(code.replace(/^\uFEFF/, ' '))
    return hasModuleSyntax ? { imports, exports } : undefined
  } catch {
    return undefined
  }
}

/** `import a, { b as c } from "`, with no namespace, comment, string or escape in it. */
const PLAIN_CLAUSE = /^(?:import|export)\b\s*(?:(?:([\w$]+)\s*,?\s*)?(?:\{([\w$\s,]*)\}\s*)?from\s*)?['"]$/

/** The same as `readFacts` gives, or nothing where it takes a syntax tree to tell. */
export function quickFacts(code: string): ModuleFacts | undefined {
  const lexed = /\brequire\s*\(/.test(code) ? undefined : lex(code)
  if (!lexed) return undefined

  const imports = new ImportList()
  for (const item of lexed.imports) {
    if (item.type === 'dynamic' || item.type === 'import-meta' || item.phase || item.attributes)
      return undefined
    const clause = code.slice(item.importStart, item.start)
    const match = PLAIN_CLAUSE.exec(clause)
    if (match) {
      const named = (match[2] ?? '').split(',').flatMap((part) => /[\w$]+/.exec(part) ?? [])
      imports.note(item.specifier, 'static', match[1] ? ['default', ...named] : named)
    } else if (/^export\s*\*/.test(clause)) {
      imports.note(item.specifier, 'static', undefined)
    } else {
      return undefined
    }
  }
  return {
    type: 'esm',
    exports: lexed.exports.flatMap((item) => (item.type === 'reexport-all' ? [] : item.name)).sort(),
    open: lexed.exports.some(({ type }) => type === 'reexport-all'),
    imports: imports.all(),
  }
}

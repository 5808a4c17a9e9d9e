/** The plugin's parser. The compiler has its own, so the files that they share do not import this one. */
import type * as Oxc from 'oxc-parser'
import { onFirstUse } from '../common/on-first-use.js'
import { findTopLevelAwait } from './top-level-await.js'

/** The syntax tree is built only if `program` is read, which takes longer than the parse. */
export type ParseResult = Oxc.ParseResult

const oxc = onFirstUse<typeof Oxc>('oxc-parser')

export function parse(code: string, file = 'module.js', options?: Oxc.ParserOptions): ParseResult {
  const lang = /\.[cm]?ts$/.test(file) ? 'ts' : file.endsWith('.tsx') ? 'tsx' : 'jsx'
  return oxc().parseSync(`module.${lang}`, code, {
    lang,
    sourceType: 'unambiguous',
    preserveParens: false,
    ...options,
  })
}

/** Only a shortcut: a module that passes on another's exports has `export *` or `export {`, perhaps with a comment between. */
export const mayReexport = (code: string): boolean => /\bexport\s*[*{/]/.test(code)

const hasReexports = ({ module }: ParseResult): boolean =>
  module.staticExports.some(({ entries }) => entries.some(({ moduleRequest }) => moduleRequest))

/** Characters. A barrel of icons has thousands of lines, and shows what it is in the first few. */
const OPENING = 2000

/** Whether a module passes on another's exports. This needs no syntax tree. */
export function reexports(code: string, file?: string): boolean {
  if (!mayReexport(code)) return false
  if (code.length > OPENING) {
    const opening = parse(code.slice(0, code.lastIndexOf('\n', OPENING) + 1), file)
    if (opening.errors.length === 0 && hasReexports(opening)) return true
  }
  return hasReexports(parse(code, file))
}

/** `findTopLevelAwait` for an ES module's text. It clears most libraries without building their syntax tree. */
export function awaitsAtTopLevel(code: string, file?: string): boolean {
  // Inside a plain function, a top-level `await` is an error. So is each import and export statement.
  const { errors } = parse(`function probe() { ${code}\n}`, file, {
    sourceType: 'module',
    showSemanticErrors: true,
  })
  if (errors.every(({ message }) => message.includes('port statement'))) return false
  return !!findTopLevelAwait(parse(code, file, { sourceType: 'module' }).program)
}

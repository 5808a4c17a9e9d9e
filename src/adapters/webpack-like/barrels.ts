import { readSource } from '../../core/source-text.js'

const REEXPORT = /\bexport\s*(?:\*(?:\s*as\s+[\w$]+)?|\{[^}]*\})\s*from\b/
const IMPORT_THEN_EXPORT = /\bimport\b[^]*\bexport\s*\{/
const DECLARATION = /\b(?:function|class)\b|=>/

/**
 * Whether a file looks like it passes on other modules' exports. A wrong guess costs a few bytes
 * or moves code between chunks, and never changes what runs.
 */
export function looksLikeBarrel(file: string): boolean {
  if (!/\.[cm]?[jt]sx?$/.test(file)) return false
  const text = readSource(file) ?? ''
  return REEXPORT.test(text) || (!DECLARATION.test(text) && IMPORT_THEN_EXPORT.test(text))
}

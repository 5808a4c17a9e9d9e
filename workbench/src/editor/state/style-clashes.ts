/** A folder's stylesheets apply in the order of their paths, so a new one can lose to one that was there. */
import type { Diagnostic, Folder } from 'unplugin-overrides/compiler'
import { textOf } from '../diff/changed-files.js'
import { type Declaration, readRules } from '../diff/css-rules.js'

/** Those that hold for the whole page. A CSS module has class names, or a place in the cascade, of its own. */
export const pageStyles = (styles: string[]): string[] =>
  styles.filter((file) => /(?<!\.module)\.css$/.test(file))

function declarationsOf(css: string | undefined): [target: string, Declaration][] {
  try {
    return readRules(css ?? '').flatMap(({ key, declarations }) =>
      declarations.map((declaration): [string, Declaration] => [
        `${key}\n${declaration.property}`,
        declaration,
      ]),
    )
  } catch {
    // The compiler reports its syntax.
    return []
  }
}

/** Warns at each declaration that a later sheet sets again, for the same selector, to something else. */
export function styleClashes(folder: Folder, styles: string[]): Diagnostic[] {
  const winners = new Map<string, Declaration & { file: string }>()
  const clashes: Diagnostic[] = []
  for (const file of pageStyles(styles).toReversed()) {
    for (const [target, own] of declarationsOf(textOf(folder, file)).toReversed()) {
      const winner = winners.get(target)
      if (!winner || (own.important && !winner.important)) winners.set(target, { ...own, file })
      else if (winner.file !== file && winner.key !== own.key) {
        const cause = winner.important && !own.important ? 'as !important' : 'and applies later'
        const message = `This has no effect: ${winner.file}:${winner.line} sets ${own.property} for the same selector, ${cause}. Change it there, or remove it there.`
        clashes.unshift({
          severity: 'warning',
          code: 'cascade',
          file,
          line: own.line,
          column: own.column,
          message,
        })
      }
    }
  }
  return clashes
}

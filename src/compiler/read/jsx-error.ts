/** Sucrase reads past most faults in JSX and fails far below them. Babel's parser stops at the fault. */
import { parse } from '@babel/parser'

export interface SyntaxFault {
  message: string
  pos: number
}

const BRACES = String.raw`\{(?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})*\}`
const TAG = new RegExp(
  String.raw`(?:<\/|(?<![\w$])<)([A-Za-z][\w.:-]*|(?=>))(?:"[^"]*"|'[^']*'|${BRACES}|[^<>{}"'])*>`,
  'g',
)

/**
 * An element that is left open takes a closing tag that was meant for one around it. That tag has an outer element's
 * name, or starts a line that is less indented.
 */
function findUnclosed(code: string): SyntaxFault | undefined {
  const lineBefore = (offset: number): string => code.slice(code.lastIndexOf('\n', offset) + 1, offset)
  const open: { name: string; pos: number }[] = []
  for (const { 0: tag, 1: name = '', index } of code.matchAll(TAG)) {
    if (!tag.startsWith('</')) {
      if (!tag.endsWith('/>')) open.push({ name, pos: index })
      continue
    }
    const inner = open.pop()
    const isOutdented =
      inner && !lineBefore(index).trim() && lineBefore(index).length < lineBefore(inner.pos).search(/\S|$/)
    if (inner && open.some((outer) => outer.name === name) && (inner.name !== name || isOutdented))
      return { message: `This <${inner.name}> is never closed`, pos: inner.pos }
    if (inner?.name !== name) return undefined
  }
  return open[0] && { message: `This <${open[0].name}> is never closed`, pos: open[0].pos }
}

/** The first fault in a file that has JSX, if Babel finds one. */
export function findJsxFault(code: string, isTypeScript: boolean): SyntaxFault | undefined {
  try {
    parse(code, {
      sourceType: 'unambiguous',
      allowReturnOutsideFunction: true,
      allowUndeclaredExports: true,
      plugins: isTypeScript ? ['jsx', 'typescript'] : ['jsx'],
    })
    return undefined
  } catch (error) {
    const { message, pos, reasonCode = '' } = error as Partial<SyntaxFault> & { reasonCode?: string }
    // Syntax that needs a plugin is no fault, and has advice of its own.
    if (pos === undefined || /Plugin/.test(reasonCode)) return undefined
    const unfinished = /<\/[\w$.:-]*(?=\s*$)/.exec(code.slice(0, pos))
    if (unfinished)
      return {
        message: `Expected ">" after "${unfinished[0]}"`,
        pos: unfinished.index + unfinished[0].length,
      }
    const isAboutTags =
      /^(?:MissingClosingTag|UnterminatedJsxContent)/.test(reasonCode) ||
      /jsxTagEnd|Did you mean `\{'\}'\}/.test(message!)
    return (isAboutTags && findUnclosed(code)) || { message: message!, pos }
  }
}

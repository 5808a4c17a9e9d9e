/** Monaco's grammar does not know JSX, and colours the words of its text as code. These tokens lie over that. */
import type TypeScript from 'typescript'

export const JSX_TOKEN_TYPES = ['jsxText', 'tag', 'type', 'jsxAttribute']

/** In Monaco's encoding: for each token, lines and columns from the one before, length, type and modifiers. */
export function jsxTokens(ts: typeof TypeScript, text: string): number[] {
  const file = ts.createSourceFile('view.tsx', text, ts.ScriptTarget.Latest)
  const data: number[] = []
  let last = { line: 0, character: 0 }

  function add(node: TypeScript.Node, type: string): void {
    const start = node.getStart(file)
    for (const { 0: word, index } of text.slice(start, node.end).matchAll(/\S(?:.*\S)?/g)) {
      const at = file.getLineAndCharacterOfPosition(start + index)
      const columns = at.line === last.line ? at.character - last.character : at.character
      data.push(at.line - last.line, columns, word.length, JSX_TOKEN_TYPES.indexOf(type), 0)
      last = at
    }
  }

  function visit(node: TypeScript.Node): void {
    if (ts.isJsxText(node)) add(node, 'jsxText')
    else if (ts.isJsxAttribute(node)) add(node.name, 'jsxAttribute')
    else if (ts.isJsxOpeningElement(node) || ts.isJsxSelfClosingElement(node) || ts.isJsxClosingElement(node))
      add(node.tagName, /^[a-z][\w-]*$/.test(node.tagName.getText(file)) ? 'tag' : 'type')
    node.forEachChild(visit)
  }

  visit(file)
  return data
}

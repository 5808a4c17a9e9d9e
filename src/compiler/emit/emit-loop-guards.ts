import type { MagicString } from 'magic-string'
import { parentOf, walk, type Node } from '../../analysis/syntax-tree.js'

const LOOPS = ['ForStatement', 'ForInStatement', 'ForOfStatement', 'WhileStatement', 'DoWhileStatement']

/** Gives each loop a guard that is called on every turn. Call it after all other edits, so that these go outside them. */
export function addLoopGuards(file: string, program: Node, body: MagicString, scope: string): void {
  const loops: (Node & { body: Node })[] = []
  walk(program, (node) => {
    if (LOOPS.includes(node.type)) loops.push(node as Node & { body: Node })
  })
  // Inner ones first, as one can be the whole body of another.
  for (const loop of loops.reverse()) {
    const guard = `${scope}l${loop.start}`
    // `continue label` needs the label right on its loop.
    let statement: Node = loop
    while (parentOf(statement).type === 'LabeledStatement') statement = parentOf(statement)
    body.prependRight(loop.body.start, `{ ${guard}(); `).appendLeft(loop.body.end, ' }')
    body
      .prependRight(
        statement.start,
        `{ const ${guard} = ${scope}.guardLoop(${JSON.stringify(`${file}:${loop.start}`)}); `,
      )
      .appendLeft(statement.end, ' }')
  }
}

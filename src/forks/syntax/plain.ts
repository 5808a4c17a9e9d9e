/** Reads any text, as lines of tokens. A line holds the lines below it that are indented further. */
import { Node, treeOf, type Reader } from './tree.js'

const TOKEN = /"[^"\n]*"|'[^'\n]*'|[^\s"'()[\]{}<>,;=]+|\S/g

export const LINE = 'line'

export function readLines(text: string, start: number, end: number): Node {
  const root = new Node('lines', 'lines', start, end)
  const open: { node: Node; indent: number }[] = [{ node: root, indent: -1 }]
  const close = (indent: number): void => {
    while (open.at(-1)!.indent >= indent) {
      const { node } = open.pop()!
      node.end = node.holding(node.children).to
    }
  }

  let at = start
  for (const written of text.slice(start, end).split('\n')) {
    const tokens = [...written.matchAll(TOKEN)].map(({ 0: token, index }) => {
      const leaf = new Node('token', 'tokens', at + index, at + index + token.length, token)
      leaf.item = 'plain'
      return leaf
    })
    if (tokens.length) {
      const indent = tokens[0]!.start - at
      const line = new Node(LINE, 'lines', at + indent, at + indent).holding(tokens)
      line.item = 'plain'
      close(indent)
      open.at(-1)!.node.children.push(line)
      open.push({ node: line, indent })
    }
    at += written.length + 1
  }
  close(0)
  return root.holding(root.children)
}

export const readPlain: Reader = (text) => treeOf(text, readLines(text, 0, text.length))

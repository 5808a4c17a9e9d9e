import { isFunction, walk, type Node } from './syntax-tree.js'

const awaits = (node: Node): boolean =>
  node.type === 'AwaitExpression' ||
  (node.type === 'ForOfStatement' && node.await) ||
  (node.type === 'VariableDeclaration' && node.kind === 'await using')

/** The first `await`, `for await` or `await using` outside every function. `root` is a program or a part of one. */
export function findTopLevelAwait(root: Node): Node | undefined {
  let found: Node | undefined
  walk(root, (node) => {
    if (awaits(node)) found ??= node
    return !found && !isFunction(node)
  })
  return found
}

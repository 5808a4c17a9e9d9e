import { boundNames, isFunction, walk, type Node, type Program } from './syntax-tree.js'

function rootOf(target: Node): Node {
  return target.type === 'MemberExpression' ? rootOf(target.object) : target
}

/**
 * Whether a statement at its top level is there for what it does to the world, as `registry.add(Card)` is.
 * `Card.displayName = 'Card'` only completes one of its own declarations.
 */
export function actsAtLoad(program: Program): boolean {
  const declared = new Set(
    program.body.flatMap((node) => boundNames('declaration' in node ? node.declaration : node)),
  )
  let acts = false
  walk(program, (node) => {
    if (node.type !== 'ExpressionStatement') return !isFunction(node) && node.type !== 'ClassBody'
    const effect = node.expression.type === 'AwaitExpression' ? node.expression.argument : node.expression
    if (effect.type === 'AssignmentExpression')
      acts ||= !boundNames(rootOf(effect.left)).some((name) => declared.has(name))
    else acts ||= /^(?:Call|New|Chain|Logical|Update)Expression$/.test(effect.type)
    return false
  })
  return acts
}

/** What code does with a value at one place. */
import { ancestry, isFunction, keyName, parentOf, type Node } from '../../analysis/syntax-tree.js'

export const isTopLevel = (node: Node): boolean =>
  ![...ancestry(node)].some(([, parent]) => isFunction(parent))

export const isInTry = (node: Node): boolean =>
  [...ancestry(node)].some(([child, parent]) => parent.type === 'TryStatement' && parent.block === child)

export function isAssigned(node: Node): boolean {
  const parent = parentOf(node)
  switch (parent.type) {
    case 'AssignmentExpression':
    case 'AssignmentPattern':
    case 'ForInStatement':
    case 'ForOfStatement':
      return parent.left === node
    case 'UnaryExpression':
      return parent.operator === 'delete'
    case 'Property':
      return parent.value === node && parentOf(parent).type === 'ObjectPattern'
    default:
      return ['UpdateExpression', 'ArrayPattern', 'RestElement'].includes(parent.type)
  }
}

/** Whether the code only asks if the value is there, as in `typeof a.b` or `a.b ?? c`. */
export function isProbed(node: Node): boolean {
  const parent = parentOf(node)
  return (
    parent.type === 'UnaryExpression' ||
    (parent.type === 'LogicalExpression' && parent.left === node) ||
    ('test' in parent && parent.test === node) ||
    ('optional' in parent && parent.optional === true)
  )
}

export function isTypeofOperand(node: Node): boolean {
  const parent = parentOf(node)
  return parent.type === 'UnaryExpression' && parent.operator === 'typeof'
}

/** As a function, a constructor or a template's tag. */
export function isInvoked(node: Node): boolean {
  const parent = parentOf(node)
  return ('callee' in parent && parent.callee === node) || ('tag' in parent && parent.tag === node)
}

/** Whether compiled JSX renders the value as a component. */
export function isJsxTag(node: Node): boolean {
  const call = parentOf(node)
  if (call.type !== 'CallExpression' || call.arguments[0] !== node) return false
  const callee = call.callee.type === 'Identifier' ? call.callee.name : keyName(call.callee)
  return /^(?:_jsxs?\d*|_?createElement)$/.test(callee ?? '')
}

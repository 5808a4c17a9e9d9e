/** Where code changes an object, and when that happens. */
import { ancestry, isCallee, isFunction, isIdentifier, keyName, parentOf, type Node } from './syntax-tree.js'

const CHANGING_METHODS = /^(?:push|pop|shift|unshift|splice|sort|reverse|fill|set|add|delete|clear)$/
const CHANGING_FUNCTIONS = /^(?:assign|defineProperty|defineProperties|set|deleteProperty)$/
/** State libraries change the object that they are given. */
const OBSERVERS = /^(?:reactive|shallowReactive|ref|proxy|observable|makeAutoObservable)$/

/** A function that is called on the spot, or handed to one that is, as a UMD factory is. */
function isCalledAtOnce(node: Node): boolean {
  const parent = parentOf(node)
  if (parent.type === 'MemberExpression')
    return isCallee(parent) && /^(?:call|apply)$/.test(keyName(parent) ?? '')
  return parent.type === 'CallExpression' && (parent.callee === node || isFunction(parent.callee))
}

/** Whether what is inside this node runs only later than the code around it. */
export const isDeferred = (node: Node): boolean =>
  (isFunction(node) && !isCalledAtOnce(node)) || (node.type === 'PropertyDefinition' && !node.static)

export const isRunOnLoad = (node: Node): boolean =>
  ![...ancestry(node)].some(([, parent]) => isDeferred(parent))

/** Whether the code around a value changes it or something inside it, as `a.b.c = 1` and `a.b.push(1)` do. */
export function isChangedAt(value: Node): boolean {
  let node = value
  let parent = parentOf(node)
  while (parent.type === 'ChainExpression' || (parent.type === 'MemberExpression' && parent.object === node))
    [node, parent] = [parent, parentOf(parent)]

  if (parent.type === 'CallExpression') {
    const { callee } = parent
    if (callee === node) return CHANGING_METHODS.test(keyName(node) ?? '')
    if (parent.arguments[0] !== node) return false
    if (callee.type === 'Identifier') return OBSERVERS.test(callee.name)
    const isBuiltIn =
      callee.type === 'MemberExpression' &&
      ['Object', 'Reflect'].some((name) => isIdentifier(callee.object, name))
    return isBuiltIn && CHANGING_FUNCTIONS.test(keyName(callee) ?? '')
  }
  if (node === value) return false
  return (
    (parent.type === 'AssignmentExpression' && parent.left === node) ||
    parent.type === 'UpdateExpression' ||
    (parent.type === 'UnaryExpression' && parent.operator === 'delete')
  )
}

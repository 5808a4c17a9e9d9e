/** The ways that code names a module and takes names from it. */
import { keyName, membersTaken, parentOf, stringValue, type Node } from '../../analysis/syntax-tree.js'
import type { ImportedName } from './script-scan.js'
import { isProbed } from './uses.js'

/** The fixed start and end of a specifier that is put together at run time. */
export function patternOf(node: Node): [prefix: string, suffix: string] {
  const fixed = stringValue(node)
  if (fixed !== undefined) return [fixed, fixed]
  if (node.type === 'TaggedTemplateExpression' && keyName(node.tag) === 'raw') return patternOf(node.quasi)
  if (node.type === 'TemplateLiteral')
    return [node.quasis[0]!.value.cooked ?? '', node.quasis[node.quasis.length - 1]!.value.cooked ?? '']
  if (node.type === 'BinaryExpression' && node.operator === '+')
    return [patternOf(node.left)[0], stringValue(node.right) ?? '']
  if (
    node.type === 'CallExpression' &&
    node.callee.type === 'MemberExpression' &&
    keyName(node.callee) === 'concat'
  )
    return [patternOf(node.callee.object)[0], stringValue(node.arguments[node.arguments.length - 1]) ?? '']
  return ['', '']
}

/** The specifiers of `a ? './b' : './c'`, if every branch has a fixed one. */
export function alternativesOf(node: Node): string[] | undefined {
  const fixed = stringValue(node)
  if (fixed !== undefined) return [fixed]
  if (node.type !== 'ConditionalExpression') return undefined
  const [first, second] = [alternativesOf(node.consequent), alternativesOf(node.alternate)]
  return first && second && [...first, ...second]
}

/** The names that code takes from a namespace, or nothing if it hands the namespace on. */
export function namesTaken(namespace: Node): ImportedName[] | undefined {
  if (parentOf(namespace).type === 'ExpressionStatement') return []
  return membersTaken(namespace)?.map(({ name, node }) => {
    const isOptional = node.type === 'Property' ? node.value.type === 'AssignmentPattern' : isProbed(node)
    const { start } = node.type === 'MemberExpression' ? node.property : node
    return { name, start, use: isOptional ? 'probed' : 'read' }
  })
}

export const constructs = (node: Node, name: RegExp): boolean =>
  node.type === 'NewExpression' && node.callee.type === 'Identifier' && name.test(node.callee.name)

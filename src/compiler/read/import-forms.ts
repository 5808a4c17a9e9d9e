/** The ways that code names a module and takes names from it. */
import type { Identifier, Literal } from 'acorn'
import type { ImportedName } from './script-scan.js'
import { ancestry, isProbed, memberOf, parentOf, stringValue, type Node } from './syntax-tree.js'

export const nameOf = (node: Identifier | Literal): string =>
  node.type === 'Identifier' ? node.name : String(node.value)

export const isInTry = (node: Node): boolean =>
  [...ancestry(node)].some(([child, parent]) => parent.type === 'TryStatement' && parent.block === child)

/** The fixed start and end of a specifier that is put together at run time. */
export function patternOf(node: Node): [string, string] | undefined {
  if (node.type === 'TemplateLiteral')
    return [node.quasis[0]!.value.cooked ?? '', node.quasis[node.quasis.length - 1]!.value.cooked ?? '']
  if (node.type !== 'BinaryExpression' || node.operator !== '+') return undefined
  return [stringValue(node.left) ?? patternOf(node.left)?.[0] ?? '', stringValue(node.right) ?? '']
}

/** The names that code takes from a namespace, or nothing if it hands the namespace on. */
export function namesTaken(node: Node): ImportedName[] | undefined {
  const member = memberOf(node)
  if (member)
    return [{ name: member.name, start: member.start, use: isProbed(member.node) ? 'probed' : 'read' }]
  const parent = parentOf(node)
  if (parent.type === 'ExpressionStatement') return []
  if (parent.type !== 'VariableDeclarator' || parent.id.type !== 'ObjectPattern') return undefined
  const names: ImportedName[] = []
  for (const property of parent.id.properties) {
    if (property.type !== 'Property' || property.computed) return undefined
    const use = property.value.type === 'AssignmentPattern' ? 'probed' : 'read'
    names.push({ name: nameOf(property.key as Identifier | Literal), start: property.start, use })
  }
  return names
}

export const isCallOf = (node: Node, name: RegExp): boolean =>
  node.type === 'NewExpression' && node.callee.type === 'Identifier' && name.test(node.callee.name)

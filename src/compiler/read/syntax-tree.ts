import type { AnyNode } from 'acorn'

export type Node = AnyNode

const isNode = (value: unknown): value is Node =>
  typeof value === 'object' && typeof (value as Node | null)?.type === 'string'

const PARENT = Symbol('parent')
type Linked = Node & { [PARENT]: Node }

/** Of any node but the program, once `walk` has passed it. */
export const parentOf = (node: Node): Node => (node as Linked)[PARENT]

/** Visits every node, parents first and in source order. It keeps its own stack, as trees can be deep. */
export function walk(root: Node, visit: (node: Node) => void): void {
  const stack = [root]
  for (let node; (node = stack.pop());) {
    visit(node)
    const children: Node[] = []
    for (const value of Object.values(node)) {
      if (isNode(value)) children.push(value)
      else if (Array.isArray(value)) for (const item of value) if (isNode(item)) children.push(item)
    }
    for (const child of children.reverse()) {
      ;(child as Linked)[PARENT] = node
      stack.push(child)
    }
  }
}

export function* ancestry(node: Node): Generator<[child: Node, parent: Node]> {
  for (let child = node; child.type !== 'Program'; child = parentOf(child)) yield [child, parentOf(child)]
}

export const isTopLevel = (node: Node): boolean =>
  ![...ancestry(node)].some(([, { type }]) => type.includes('Function'))

export function stringValue(node: Node | null | undefined): string | undefined {
  if (node?.type === 'Literal' && typeof node.value === 'string') return node.value
  if (node?.type === 'TemplateLiteral' && !node.expressions.length)
    return node.quasis[0]!.value.cooked ?? undefined
  return undefined
}

/** The member expression that reads a fixed property of `node`, with that property's name. */
export function memberOf(node: Node): { node: Node; name: string; start: number } | undefined {
  const parent = parentOf(node)
  if (parent.type !== 'MemberExpression' || parent.object !== node) return undefined
  const { property, computed } = parent
  const name = !computed && property.type === 'Identifier' ? property.name : stringValue(property)
  return name === undefined ? undefined : { node: parent, name, start: property.start }
}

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

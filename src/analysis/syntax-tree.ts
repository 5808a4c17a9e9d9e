/** Walks and reads an ESTree, from whichever parser. Oxc's types stand for all of them, as they are the widest. */
import type { Node, Program } from 'oxc-parser'

export type { Node, Program }
export type NodeOf<Type extends Node['type']> = Node & { type: Type }

const PARENT = Symbol('parent')
type Linked = Node & { [PARENT]: Node }

const isNode = (value: unknown): value is Node =>
  typeof value === 'object' && typeof (value as Node | null)?.type === 'string'

/**
 * Visits parents first and in source order. Returning `false` skips a node's children.
 * It keeps its own stack, as a long chain of `+` is deeper than the call stack.
 */
export function walk(root: Node, visit: (node: Node) => boolean | void): void {
  const stack = [root]
  const children: Node[] = []
  for (let node; (node = stack.pop());) {
    if (visit(node) === false) continue
    for (const key in node) {
      const value: unknown = node[key as keyof Node]
      if (typeof value !== 'object') continue
      if (isNode(value)) children.push(value)
      else if (Array.isArray(value)) for (const item of value) if (isNode(item)) children.push(item)
    }
    for (let child; (child = children.pop());) {
      ;(child as Linked)[PARENT] = node
      stack.push(child)
    }
  }
}

/** Of any node but the program, once `walk` or `analyzeScopes` has reached it. */
export const parentOf = (node: Node): Node => (node as Linked)[PARENT]

/** Each step from a node up to the program. */
export function* ancestry(node: Node): Generator<[child: Node, parent: Node]> {
  for (let child = node; child.type !== 'Program'; child = parentOf(child)) yield [child, parentOf(child)]
}

export const isFunction = ({ type }: Node): boolean =>
  type === 'FunctionDeclaration' || type === 'FunctionExpression' || type === 'ArrowFunctionExpression'

export const isIdentifier = (node: Node | null | undefined, name: string): boolean =>
  node?.type === 'Identifier' && node.name === name

export const isCallee = (node: Node): boolean => {
  const parent = parentOf(node)
  return parent.type === 'CallExpression' && parent.callee === node
}

export function stringValue(node: Node | null | undefined): string | undefined {
  if (node?.type === 'Literal' && typeof node.value === 'string') return node.value
  if (node?.type === 'TemplateLiteral' && node.expressions.length === 0)
    return node.quasis[0]?.value.cooked ?? undefined
  return undefined
}

/** The name in `object.name`, `object['name']` or `{ name: value }`. */
export function keyName(node: Node): string | undefined {
  if (node.type !== 'MemberExpression' && node.type !== 'Property') return undefined
  const key = node.type === 'Property' ? node.key : node.property
  return key.type === 'Identifier' && !node.computed ? key.name : stringValue(key)
}

/** A fixed property that code reads. `node` is the member expression, or the property of a pattern. */
export interface Member {
  name: string
  node: Node
}

/** For the `a` of `a.b`: the name `b`, and the whole expression. */
export function memberOf(object: Node): Member | undefined {
  const node = parentOf(object)
  if (node.type === 'JSXMemberExpression') return { name: node.property.name, node }
  const name = node.type === 'MemberExpression' && node.object === object ? keyName(node) : undefined
  return name === undefined ? undefined : { name, node }
}

/** What a destructuring pattern takes, unless it may take anything. */
export function membersOfPattern(pattern: Node | undefined): Member[] | undefined {
  if (pattern?.type !== 'ObjectPattern') return undefined
  const members = pattern.properties.map((node) => ({ name: keyName(node), node }))
  return members.every(({ name }) => name !== undefined) ? (members as Member[]) : undefined
}

/** What code takes from a value at this place, as in `a.b` or `const { b } = a`. Nothing if it hands the value on. */
export function membersTaken(value: Node): Member[] | undefined {
  const parent = parentOf(value)
  if (parent.type === 'VariableDeclarator' && parent.init === value) return membersOfPattern(parent.id)
  const member = memberOf(value)
  return member && [member]
}

/** The variables that a declaration, a pattern or an assignment's target names: the language's BoundNames. */
export function boundNames(node: Node | null | undefined): string[] {
  switch (node?.type) {
    case 'Identifier':
      return [node.name]
    case 'ObjectPattern':
      return node.properties.flatMap(boundNames)
    case 'ArrayPattern':
      return node.elements.flatMap(boundNames)
    case 'Property':
      return boundNames(node.value)
    case 'AssignmentPattern':
      return boundNames(node.left)
    case 'RestElement':
      return boundNames(node.argument)
    case 'VariableDeclaration':
      return node.declarations.flatMap(boundNames)
    default:
      return node && 'id' in node ? boundNames(node.id) : []
  }
}

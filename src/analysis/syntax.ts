/** The tree helpers of the Rollup family's rewrite. */
import type * as Oxc from 'oxc-parser'
import { onFirstUse } from '../common/on-first-use.js'

export type Node = Oxc.Node
export { parse, type ParseResult } from './parse.js'

const oxc = onFirstUse<typeof Oxc>('oxc-parser')

/** Visits in source order, with the ancestors nearest last. Returning `false` skips the node's children. */
export function walk(root: Node, visit: (node: Node, ancestors: readonly Node[]) => boolean | void): void {
  const keys = oxc().visitorKeys
  const ancestors: Node[] = []
  const enter = (node: Node | null | undefined): void => {
    if (!node || visit(node, ancestors) === false) return
    ancestors.push(node)
    for (const key of keys[node.type] ?? []) {
      const child = (node as unknown as Record<string, Node | Node[] | null>)[key]
      if (Array.isArray(child)) child.forEach(enter)
      else enter(child)
    }
    ancestors.pop()
  }
  enter(root)
}

export function stringValue(node: Node | null | undefined): string | undefined {
  if (node?.type === 'Literal' && typeof node.value === 'string') return node.value
  if (node?.type === 'TemplateLiteral' && node.expressions.length === 0)
    return node.quasis[0]?.value.cooked ?? undefined
  return undefined
}

export const isIdentifier = (node: Node | null | undefined, name: string): boolean =>
  node?.type === 'Identifier' && node.name === name

/** The specifier, if this is `require('specifier')`. */
export const requiredBy = (node: Node | null | undefined): string | undefined =>
  node?.type === 'CallExpression' && isIdentifier(node.callee, 'require')
    ? stringValue(node.arguments[0])
    : undefined

/** False for an identifier that is only a property's name or a label. */
export function isReference(node: Node, parent: Node): boolean {
  const holder = parent as { key?: Node; property?: Node; label?: Node; value?: Node; computed?: boolean }
  if (holder.label === node) return false
  return (
    holder.computed === true || (holder.property !== node && (holder.key !== node || holder.value === node))
  )
}

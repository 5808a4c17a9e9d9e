/** The parser, and the few tree helpers that the analyses share. */
import { createRequire } from 'node:module'
import type * as Oxc from 'oxc-parser'

export type Node = Oxc.Node

let oxc: typeof Oxc | undefined
// Loaded on first use: a build that only wants IDs never parses.
const parser = (): typeof Oxc => (oxc ??= createRequire(DIST_URL)('oxc-parser') as typeof Oxc)

/** The syntax tree crosses into JavaScript only if `program` is read. `module` is far cheaper. */
export function parse(code: string, file = 'module.js'): Oxc.ParseResult {
  const lang = /\.[cm]?ts$/.test(file) ? 'ts' : file.endsWith('.tsx') ? 'tsx' : 'jsx'
  return parser().parseSync(`module.${lang}`, code, {
    lang,
    sourceType: 'unambiguous',
    preserveParens: false,
  })
}

/** Visits in source order, with the ancestors nearest last. Returning `false` skips the node's children. */
export function walk(root: Node, visit: (node: Node, ancestors: readonly Node[]) => boolean | void): void {
  const { visitorKeys } = parser()
  const ancestors: Node[] = []
  const enter = (node: Node | null | undefined): void => {
    if (!node || visit(node, ancestors) === false) return
    ancestors.push(node)
    for (const key of visitorKeys[node.type] ?? []) {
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

/** The name in `object.name`, `object['name']` or `{ name: value }`. */
export function keyName(node: Node): string | undefined {
  const key =
    node.type === 'MemberExpression' ? node.property : node.type === 'Property' ? node.key : undefined
  return key?.type === 'Identifier' && !(node as { computed: boolean }).computed ? key.name : stringValue(key)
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

/** The names that a destructuring takes, unless it may take any. */
export function destructuredNames(pattern: Node | null | undefined): string[] | undefined {
  if (pattern?.type !== 'ObjectPattern') return undefined
  const names = pattern.properties.map(keyName)
  return names.every((name) => name !== undefined) ? names : undefined
}

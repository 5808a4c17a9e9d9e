/** The parser, and the few tree helpers that the analyses share. */
import type * as Oxc from 'oxc-parser'
import { onFirstUse } from '../common/on-first-use.js'

export type Node = Oxc.Node
export type ParseResult = Pick<Oxc.ParseResult, 'program' | 'module' | 'errors'>

// The package's main entry loads much more than these, and brings every comment into JavaScript.
const binding = onFirstUse<{
  parseSync(
    name: string,
    code: string,
    options: Oxc.ParserOptions,
  ): Omit<ParseResult, 'program'> & { program: string }
}>('oxc-parser/src-js/bindings')
const trees = onFirstUse<{ jsonParseAst(json: string): Oxc.Program }>('oxc-parser/src-js/wrap')
const childKeys = onFirstUse<{ default: Record<string, string[]> }>('oxc-parser/src-js/generated/visit/keys')

/** The syntax tree is built only if `program` is read. `module` is far cheaper. */
export function parse(
  code: string,
  file = 'module.js',
  sourceType: 'unambiguous' | 'script' = 'unambiguous',
): ParseResult {
  const lang = /\.[cm]?ts$/.test(file) ? 'ts' : file.endsWith('.tsx') ? 'tsx' : 'jsx'
  // Reading a field frees its native memory, which the garbage collector does not count.
  const {
    program: json,
    module,
    errors,
  } = binding().parseSync(`module.${lang}`, code, { lang, sourceType, preserveParens: false })
  let program: Oxc.Program | undefined
  return {
    module,
    errors,
    get program() {
      return (program ??= trees().jsonParseAst(json))
    },
  }
}

/** Visits in source order, with the ancestors nearest last. Returning `false` skips the node's children. */
export function walk(root: Node, visit: (node: Node, ancestors: readonly Node[]) => boolean | void): void {
  const keys = childKeys().default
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

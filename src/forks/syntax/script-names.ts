/** What the names and the items of a script are: which declare, which refer, and which are told apart by a key. */
import { SCRIPT_EXTENSION } from '../../ids/logical-path.js'
import type { Name, Node } from './tree.js'

/** A node of Babel's tree, of any type. */
export interface Syntax {
  type: string
  start: number
  end: number
  [field: string]: unknown
}

export interface Place {
  block: Node
  function: Node
  /** Inside a pattern: what its names declare. */
  declares?: Pick<Name, 'scope' | 'meaning'>
}

const FUNCTION = /Function|Method(?:Signature)?$|SignatureDeclaration$|^TSConstructorType$/
const BLOCK = /^(?:BlockStatement|For\w*Statement|SwitchStatement|CatchClause|TSModuleBlock|TSMappedType)$/
const TYPE_WITH_PARAMETERS = /^(?:Class(?:Declaration|Expression)|TS(?:Interface|TypeAlias)Declaration)$/

const INSIDE_PATTERN: Record<string, string> = {
  ObjectPattern: 'properties',
  ObjectProperty: 'value',
  ArrayPattern: 'elements',
  RestElement: 'argument',
  AssignmentPattern: 'left',
  TSParameterProperty: 'parameter',
  VariableDeclarator: 'id',
}

const kindsOfScope = new Map<string, 'function' | 'block' | false>()

/** The place of what is inside a node. */
export function placeInside({ type }: Syntax, node: Node, outer: Place): Place {
  let kind = kindsOfScope.get(type)
  if (kind === undefined) {
    kind = FUNCTION.test(type) ? 'function' : (BLOCK.test(type) || TYPE_WITH_PARAMETERS.test(type)) && 'block'
    kindsOfScope.set(type, kind)
  }
  if (kind) return { block: node, function: kind === 'function' ? node : outer.function }
  return outer.declares ? { block: outer.block, function: outer.function } : outer
}

/** A file keeps its name when it moves, so the name tells whether two imports may mean one module. */
const moduleName = (specifier: string): string =>
  specifier
    .replace(SCRIPT_EXTENSION, '')
    .replace(/\/index$/, '')
    .replace(/.*\//, '')
    .replace(/[-_]/g, '')
    .toLowerCase()

/** The place of one of a node's children. */
export function placeOfChild(syntax: Syntax, field: string, outer: Place, inner: Place): Place {
  const declaring = (scope: Node, meaning: string): Place => ({ ...inner, declares: { scope, meaning } })
  const { type } = syntax
  if (outer.declares && INSIDE_PATTERN[type] === field) return outer
  switch (field) {
    case 'declarations':
      return declaring(syntax.kind === 'var' ? inner.function : inner.block, 'local')
    case 'params':
    case 'param':
    case 'parameters':
      return type.startsWith('TSTypeParameter') ? inner : declaring(inner.block, 'parameter')
    case 'id':
      if (type === 'TSEnumMember') return inner
      return declaring(type.endsWith('Expression') ? inner.block : outer.block, 'local')
    case 'specifiers':
      return type === 'ImportDeclaration'
        ? declaring(inner.block, moduleName((syntax.source as Syntax).value as string))
        : inner
    case 'local':
      return outer
    default:
      return inner
  }
}

/** The role of an identifier. Labels and the like have none. */
export function nameOf(text: string, parent: Syntax, field: string, place: Place): Name | undefined {
  if (place.declares) {
    const { scope, meaning } = place.declares
    const imported = parent.imported as Syntax | undefined
    const original = imported?.name ?? imported?.value ?? text
    const isRenamed = original !== text && original !== 'default'
    return { text, role: 'declaration', scope, meaning: isRenamed ? `${meaning} ${original}` : meaning }
  }
  if (parent.computed) return { text, role: 'use' }
  if (field === 'property' || (field === 'right' && parent.type === 'TSQualifiedName'))
    return { text, role: 'member' }
  if (field === 'key' || parent.type === 'TSEnumMember') return { text, role: 'key' }
  const isLabel = ['label', 'imported', 'exported', 'meta', 'qualifier'].includes(field)
  return isLabel ? undefined : { text, role: 'use' }
}

/** The names that a statement declares. Of a pattern, the first stands for all. */
function declaredName(syntax: Syntax | null | undefined): string | undefined {
  if (!syntax) return undefined
  if (syntax.type === 'Identifier') return syntax.name as string
  const inner = syntax.declaration ?? syntax.declarations ?? syntax.id ?? syntax[INSIDE_PATTERN[syntax.type]!]
  return declaredName((Array.isArray(inner) ? inner[0] : inner) as Syntax | undefined)
}

/** Says of an item of a list whether its place matters, and what tells it from the others. */
export function describeItem(node: Node, syntax: Syntax, parent: Syntax, text: string): void {
  const written = (part: unknown): string => {
    const { name, value, start, end } = part as Syntax
    return typeof name === 'string' ? name : typeof value === 'string' ? value : text.slice(start, end)
  }
  const describe = (order: Node['order'], key?: string): void => void Object.assign(node, { order, key })

  switch (syntax.type) {
    case 'ImportDeclaration':
      return describe('first', `import ${syntax.importKind ?? ''} ${written(syntax.source)}`)
    case 'Directive':
      return describe('first')
    case 'ImportSpecifier':
      return describe('first', written(syntax.local))
    case 'ExportSpecifier':
      return describe('first', written(syntax.exported))
    case 'ExportDefaultDeclaration':
      return describe('free', 'export default')
    case 'JSXAttribute':
      return describe('free', written(syntax.name))
    case 'TSEnumMember':
      return describe(syntax.initializer ? 'free' : undefined, written(syntax.id))
    case 'ReturnStatement':
      return describe(undefined, 'return')
    case 'SwitchCase':
      return describe(undefined, `case ${syntax.test ? written(syntax.test) : 'default'}`)
    case 'ExpressionStatement': {
      const { operator, left } = syntax.expression as Syntax
      return describe(undefined, operator === '=' ? `${written(left)} =` : undefined)
    }
  }
  if (syntax.key) {
    const accessor = syntax.kind === 'get' || syntax.kind === 'set' ? `${syntax.kind} ` : ''
    const key = syntax.computed ? `[${written(syntax.key)}]` : written(syntax.key)
    describe('free', (syntax.static ? 'static ' : '') + accessor + key)
  } else if (syntax.type.endsWith('Declaration')) {
    const name = declaredName(syntax)
    const isType = /^TS(?:Interface|TypeAlias)/.test(((syntax.declaration ?? syntax) as Syntax).type)
    describe('free', name && `${isType ? 'type' : 'let'} ${name}`)
    node.declares = true
  } else if (
    ['arguments', 'params', 'parameters', 'elementTypes'].includes(node.field) ||
    parent.type === 'ArrayPattern'
  ) {
    describe('positional')
  }
}

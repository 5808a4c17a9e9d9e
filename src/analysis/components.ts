/** Finds what may be React components and contexts among a module's top-level declarations. The runtime decides. */
import { GIVEN_AWAY, HELD_BARE, TAKES_REF } from '../runtime/hints.js'
import type { ModuleRecord } from './module-record.js'
import { analyzeScopes, isReassigned, type Variable } from './scopes.js'
import {
  ancestry,
  isCallee,
  isFunction,
  isIdentifier,
  keyName,
  memberOf,
  parentOf,
  walk,
  type Node,
  type Program,
} from './syntax-tree.js'

/** A variable that the module's own code must hold the stand-in in, so that `child.type === Item` stays true. */
export interface Rebinding {
  variable: string
  /** Its export's name, or `#` and the variable's. */
  name: string
  /** Where it has its value, and nothing has read it yet. */
  at: number
  /** Where its `const` starts. */
  constAt?: number
  /** From runtime/hints.ts. */
  hint?: number
}

export interface Components {
  exported: string[]
  rebindings: Rebinding[]
}

const isCapitalised = (name: string): boolean => /^_?[A-Z]/.test(name)

/** The `b` of `b()`, `a.b()` and `(0, a.b)()`. */
export function calleeName(node: Node): string {
  if (node.type !== 'CallExpression') return ''
  let callee = withoutWrapping(node.callee)
  if (callee.type === 'SequenceExpression') callee = callee.expressions.at(-1)!
  return callee.type === 'Identifier' ? callee.name : (keyName(callee) ?? '')
}

/** React Refresh writes `_c = component`. */
function withoutWrapping(node: Node): Node {
  if (node.type === 'ParenthesizedExpression') return withoutWrapping(node.expression)
  return node.type === 'AssignmentExpression' ? withoutWrapping(node.right) : node
}

const makesElement = (node: Node): boolean => /^_?(?:jsx(?:s|DEV)?|createElement)\d*$/.test(calleeName(node))

function contains(root: Node, test: (node: Node) => boolean): boolean {
  let found = false
  walk(root, (node) => !(found ||= test(node)))
  return found
}

function isComponentClass(node: Node): boolean {
  if (node.type !== 'ClassDeclaration' && node.type !== 'ClassExpression') return false
  const isRender = (member: Node): boolean =>
    member.type === 'MethodDefinition' && member.key.type === 'Identifier' && member.key.name === 'render'
  return !!node.superClass && node.body.body.some(isRender)
}

/** `React.Component`, which a class in ES5 is called with. */
const isReactBase = (node: Node): boolean => /^(?:Pure)?Component$/.test(keyName(node) ?? '')

/** @param isNamedLikeOne Otherwise only making elements tells a component from any other function. */
function mayBeComponent(value: Node, isNamedLikeOne: boolean): boolean {
  const node = withoutWrapping(value)
  if (isFunction(node)) {
    const { async, generator } = node as { async?: boolean; generator?: boolean }
    if (async || generator) return false
    return (
      contains(node, makesElement) ||
      (isNamedLikeOne && !contains(node, ({ type }) => type === 'ThisExpression'))
    )
  }
  // `styled.div` and the like.
  if (node.type === 'TaggedTemplateExpression') return isNamedLikeOne || /^_?styled/.test(rootName(node.tag))
  if (node.type !== 'CallExpression' || makesElement(node)) return isComponentClass(node)
  // `memo(Card)`, `connect(select)(Card)`, `styled('div')({})`.
  const wraps = (argument: Node): boolean =>
    argument.type === 'Identifier'
      ? isCapitalised(argument.name)
      : isReactBase(argument) || mayBeComponent(argument, isNamedLikeOne)
  return (
    /^(?:memo|forwardRef)$/.test(calleeName(node)) ||
    /^_?styled/.test(rootName(node)) ||
    node.arguments.some(wraps)
  )
}

function rootName(node: Node): string {
  if (node.type === 'CallExpression') return rootName(node.callee)
  if (node.type === 'MemberExpression') return rootName(node.object)
  return node.type === 'Identifier' ? node.name : ''
}

const keepsComponent = (call: Node): boolean => /^(?:memo|forwardRef|assign)$/.test(calleeName(call))

/** Tells the reads of a component for which a plain stand-in is not enough. */
export function readAs(read: Node): 'extended' | 'wrapped' | undefined {
  const parent = parentOf(read)
  if ('superClass' in parent && parent.superClass === read) return 'extended'
  if (parent.type !== 'CallExpression' || isCallee(read) || makesElement(parent) || keepsComponent(parent))
    return undefined
  const callee = withoutWrapping(parent.callee)
  // In ES5, a class is a function that is called with its base.
  return callee.type === 'FunctionExpression' ? 'extended' : 'wrapped'
}

type Use = 'inspected' | 'held'

/** `inspected` is a use that neither keeps the component nor puts it in an element. */
function useOf(identifier: Node, isExported: boolean): Use {
  const parent = parentOf(identifier)
  if (isCallee(identifier) || memberOf(identifier) || parent.type.startsWith('Export')) return 'inspected'
  if (parent.type !== 'CallExpression' || parent.arguments[0] !== identifier) return 'held'
  // The result gets the stand-in, and nothing else has the variable.
  return keepsComponent(parent) && !isExported ? 'inspected' : 'held'
}

/** A read that the variable's new value cannot reach: a class's of its own name, or one in the same statement. */
function isHeldBare(value: Node, { references }: Variable): boolean {
  const inner = withoutWrapping(value)
  // A decorated class goes by a second variable in its own body.
  const ownNames: (Node | false | null)[] = [
    value.type === 'AssignmentExpression' && value.left,
    'id' in inner && inner.id,
  ]
  const isKept = (node: Node): boolean =>
    !ownNames.includes(node) &&
    ownNames.some((own) => own && own.type === 'Identifier' && isIdentifier(node, own.name)) &&
    useOf(node, true) === 'held' &&
    !makesElement(parentOf(node))
  const inBody = inner.type.startsWith('Class') && contains(inner, isKept)
  const [, statement] = [...ancestry(value)].find(([, { type }]) => type === 'VariableDeclaration') ?? []
  const isAtOnce = (node: Node): boolean => {
    const path = [...ancestry(node)].map(([, parent]) => parent)
    return path.includes(statement!) && !path.some(isFunction)
  }
  return inBody || references.some(({ identifier, init }) => !init && isAtOnce(identifier))
}

function hintFor(value: Node, variable?: Variable): number | undefined {
  const node = withoutWrapping(value)
  if (variable && isHeldBare(value, variable)) return HELD_BARE
  if (isFunction(node)) {
    const [, second] = (node as { params: Node[] }).params
    return second?.type === 'Identifier' && /^_?ref\d*$|Ref$/.test(second.name) ? TAKES_REF : undefined
  }
  const isGiven = node.type === 'CallExpression' && !keepsComponent(node) && node.arguments.some(isFunction)
  return isGiven ? GIVEN_AWAY : undefined
}

interface Declaration {
  variable: string
  value: Node
  at: number
  constAt?: number
}

function declarationsOf(program: Program): Declaration[] {
  const isPrologue = (node: Node): boolean =>
    node.type === 'ImportDeclaration' || ('directive' in node && !!node.directive)
  const firstStatement = program.body.findIndex((node) => !isPrologue(node))
  const start = program.body[firstStatement - 1]?.end ?? program.body[firstStatement]?.start
  return program.body.flatMap((statement): Declaration[] => {
    const node = (('declaration' in statement && statement.declaration) || statement) as Node
    if (node.type === 'FunctionDeclaration' && node.id)
      return [{ variable: node.id.name, value: node, at: start! }]
    if (node.type === 'ClassDeclaration' && node.id)
      return [{ variable: node.id.name, value: node, at: statement.end }]
    if (node.type !== 'VariableDeclaration' || node.kind.includes('using')) return []
    const constAt = node.kind === 'const' ? node.start : undefined
    return node.declarations.flatMap(({ id, init }) =>
      id.type === 'Identifier' && init ? { variable: id.name, value: init, at: statement.end, constAt } : [],
    )
  })
}

/** Compilers turn a class's decorators into `Card = decorate([observer], Card)`. Nothing for any other assignment. */
function endOfDecorators(value: Node, { references }: Variable): number | undefined {
  const statements = references
    .filter((reference) => reference.isWrite() && !reference.init)
    .map(({ identifier }) => parentOf(parentOf(identifier)))
  const decorates = (node: Node): boolean =>
    node.type === 'ExpressionStatement' &&
    parentOf(node).type === 'Program' &&
    withoutWrapping(node.expression).type === 'CallExpression'
  return isComponentClass(withoutWrapping(value)) && statements.every(decorates)
    ? statements.at(-1)!.end
    : undefined
}

export function findComponents(program: Program, { localExports }: ModuleRecord): Components {
  const { topLevel } = analyzeScopes(program)
  const found: Components = { exported: [], rebindings: [] }
  const declarations = declarationsOf(program)
  const byDefault = program.body.find((node) => node.type === 'ExportDefaultDeclaration')?.declaration
  const defaultVariable = byDefault?.type === 'Identifier' ? byDefault.name : undefined
  const isAnonymousDefault = localExports.some(({ exported, local }) => exported === 'default' && !local)
  if (isAnonymousDefault && mayBeComponent(byDefault!, false)) found.exported.push('default')

  for (const { variable, value, at: declaredAt, constAt } of declarations) {
    const binding = topLevel.get(variable)!
    const at = isReassigned(binding) ? endOfDecorators(value, binding) : declaredAt
    if (at === undefined) continue
    if (calleeName(value) === 'createContext') {
      found.rebindings.push({ variable, name: `#${variable}`, at, constAt })
      continue
    }

    const names = localExports.filter(({ local }) => local === variable).map(({ exported }) => exported)
    if (variable === defaultVariable) names.unshift('default')
    const isNamedLikeOne = isCapitalised(variable) || names.some(isCapitalised)
    if (!(isNamedLikeOne || names.includes('default')) || !mayBeComponent(value, isNamedLikeOne)) continue

    const [exported] = names
    if (exported) found.exported.push(exported)
    const isHeld = binding.references.some(
      ({ identifier, init }) => !init && useOf(identifier, !!exported) === 'held',
    )
    const hint = hintFor(value, binding)
    // A component that only the module renders needs a stand-in too, or a fork would reset all that is below it.
    const isRebound = exported
      ? names.length > 1 || isHeld || hint
      : isHeld && !isComponentClass(withoutWrapping(value))
    if (isRebound) found.rebindings.push({ variable, name: exported ?? `#${variable}`, at, constAt, hint })
  }
  return found
}

/** The part of MagicString that it takes. */
export interface Editable {
  update(start: number, end: number, text: string): unknown
  appendLeft(at: number, text: string): unknown
}

/**
 * It adds no line, and moves no code but what follows on the same line.
 * @param declare Code for the runtime's function that gives a stand-in. A page with no stand-ins lacks it.
 */
export function writeRebindings(code: Editable, rebindings: Rebinding[], declare: string): void {
  for (const start of new Set(rebindings.map(({ constAt }) => constAt)))
    if (start !== undefined) code.update(start, start + 'const'.length, 'let  ')
  for (const { variable, name, at, hint } of rebindings) {
    const values = [JSON.stringify(name), variable, ...(hint ? [hint] : [])].join(', ')
    code.appendLeft(at, `;${declare} && (${variable} = ${declare}(${values}));`)
  }
}

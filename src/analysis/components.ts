/** Finds what may be React components and contexts among a module's top-level declarations. The runtime decides. */
import type { ModuleRecord } from './module-record.js'
import { analyzeScopes, isReassigned, type Variable } from './scopes.js'
import {
  isCallee,
  isFunction,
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
}

export interface Components {
  exported: string[]
  rebindings: Rebinding[]
  /** One may be a class, or call another component. */
  hasWrappers: boolean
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

/** Whether it can only be a function, bare or in `memo` or `forwardRef`, or a styled component. */
function isPlainComponent(value: Node, valueOf: (variable: string) => Node | undefined): boolean {
  const node = withoutWrapping(value)
  if (node.type === 'Identifier') {
    const declared = valueOf(node.name)
    return (
      !!declared && isPlainComponent(declared, (other) => (other === node.name ? undefined : valueOf(other)))
    )
  }
  if (isFunction(node) || node.type === 'TaggedTemplateExpression' || /^_?styled/.test(rootName(node)))
    return true
  const [inner] = node.type === 'CallExpression' && keepsComponent(node) ? node.arguments : []
  return !!inner && isPlainComponent(inner, valueOf)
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

type Use = 'rendered' | 'inspected' | 'held'

/** `inspected` is a use that neither renders the component nor keeps it. */
function useOf(identifier: Node): Use {
  const parent = parentOf(identifier)
  if (isCallee(identifier) || memberOf(identifier) || parent.type.startsWith('Export')) return 'inspected'
  if (parent.type !== 'CallExpression' || parent.arguments[0] !== identifier) return 'held'
  if (makesElement(parent)) return 'rendered'
  // The result gets the stand-in.
  return keepsComponent(parent) ? 'inspected' : 'held'
}

const usesOf = ({ references }: Variable): Use[] =>
  references.filter(({ init }) => !init).map(({ identifier }) => useOf(identifier))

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

export function findComponents(program: Program, { localExports }: ModuleRecord): Components {
  const { topLevel } = analyzeScopes(program)
  const found: Components = { exported: [], rebindings: [], hasWrappers: false }
  const declarations = declarationsOf(program)
  const valueOf = (name: string): Node | undefined =>
    declarations.find(({ variable }) => variable === name)?.value
  const byDefault = program.body.find((node) => node.type === 'ExportDefaultDeclaration')?.declaration
  const defaultVariable = byDefault?.type === 'Identifier' ? byDefault.name : undefined
  const isAnonymousDefault = localExports.some(({ exported, local }) => exported === 'default' && !local)
  if (isAnonymousDefault && mayBeComponent(byDefault!, false)) {
    found.exported.push('default')
    found.hasWrappers = !isPlainComponent(byDefault!, valueOf)
  }

  for (const { variable, value, at, constAt } of declarations) {
    const binding = topLevel.get(variable)!
    if (isReassigned(binding)) continue
    if (calleeName(value) === 'createContext') {
      found.rebindings.push({ variable, name: `#${variable}`, at, constAt })
      continue
    }

    const names = localExports.filter(({ local }) => local === variable).map(({ exported }) => exported)
    if (variable === defaultVariable) names.unshift('default')
    const isNamedLikeOne = isCapitalised(variable) || names.some(isCapitalised)
    if (!(isNamedLikeOne || names.includes('default')) || !mayBeComponent(value, isNamedLikeOne)) continue

    const uses = usesOf(binding)
    const [exported] = names
    if (exported) found.exported.push(exported)
    // A component that only the module renders needs a stand-in too, or a fork would reset all that is below it.
    const isRebound = exported
      ? names.length > 1 || uses.includes('held')
      : !isComponentClass(value) && uses.some((use) => use !== 'inspected')
    if ((exported || isRebound) && !isPlainComponent(value, valueOf)) found.hasWrappers = true
    if (isRebound) found.rebindings.push({ variable, name: exported ?? `#${variable}`, at, constAt })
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
 * @param declare Code for the runtime's function that gives a stand-in.
 */
export function writeRebindings(code: Editable, rebindings: Rebinding[], declare: string): void {
  for (const start of new Set(rebindings.map(({ constAt }) => constAt)))
    if (start !== undefined) code.update(start, start + 'const'.length, 'let  ')
  for (const { variable, name, at } of rebindings)
    code.appendLeft(at, `;${variable} = ${declare}(${JSON.stringify(name)}, ${variable});`)
}

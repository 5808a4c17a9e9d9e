/** Which of a module's top-level variables its code uses, and when. */
import { remember } from '../common/remember.js'
import { deferredBy } from './load-time-reads.js'
import { analyzeScopes, type Scopes } from './scopes.js'
import {
  boundNames,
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

export interface VariableUse {
  variable: string
  /** The `b` of `a.b`. */
  member?: string
  /** It, or with `member` that member, is called or constructed. */
  isCalled: boolean
  /** The variables and the unnamed routines that the call is given. */
  callbacks: string[]
}

/** Code that runs in one go: a module's top level, or what a call runs at once. */
export interface Routine {
  uses: VariableUse[]
  /** The names of the methods that it calls, on whatever object. */
  methodsCalled: Set<string>
  callsParameter: boolean
}

export interface VariableUses {
  atLoad: Routine
  /** By the variable that holds the function or class, by `default`, or by what `methodKey` gives. */
  routines: Map<string, Routine>
  /** The functions that are declared, and so exist before the module runs. */
  hoisted: Set<string>
  /** Its statements call or assign something, so it matters when they run. */
  hasEffects: boolean
}

const EFFECTS = /^(?:Call|New|Assignment|Update|Await|TaggedTemplate)Expression$|^ThrowStatement$/

/** The built-in methods that call their argument before they return. */
const CALLS_AT_ONCE =
  /^(?:map|flatMap|forEach|filter|find\w*|some|every|reduce\w*|\w*[sS]ort\w*|from|replace\w*|groupBy)$/

/** All of a module's methods of one name count as one routine. */
export const methodKey = (name: string): string => `.${name}`

const unnamedKey = ({ start }: Node): string => `#${start}`

const newRoutine = (): Routine => ({ uses: [], methodsCalled: new Set(), callsParameter: false })

/** The call or `new` that this is the callee of. */
function callOf(node: Node): (Node & { arguments: Node[] }) | undefined {
  const parent = parentOf(node)
  const isCall = parent.type === 'CallExpression' || parent.type === 'NewExpression'
  return isCall && parent.callee === node ? parent : undefined
}

/** Whether the function that this expression gives runs on the spot. */
function isRunAtOnce(node: Node): boolean {
  const parent = parentOf(node)
  const member = memberOf(node)
  if (callOf(node) || (parent.type === 'TaggedTemplateExpression' && parent.tag === node)) return true
  if (member) return ['call', 'apply'].includes(member.name) && isCallee(member.node)
  if (parent.type === 'NewExpression') return isIdentifier(parent.callee, 'Promise')
  return parent.type === 'CallExpression' && CALLS_AT_ONCE.test(keyName(parent.callee) ?? '')
}

/** The function or class field whose running runs this node. There is none at the top level. */
function holderOf(node: Node): Node | undefined {
  let holder = deferredBy(node)
  while (holder && isFunction(holder) && isRunAtOnce(holder)) holder = deferredBy(parentOf(holder))
  return holder
}

/** The variable that a function or a class is declared as. */
function variableOf(node: Node): string | undefined {
  const parent = parentOf(node)
  const [name] = boundNames(node.type.endsWith('Declaration') ? node : parent)
  return name ?? (parent.type === 'ExportDefaultDeclaration' ? 'default' : undefined)
}

function keyOf(holder: Node): string {
  const parent = parentOf(holder)
  const classOf = (member: Node): Node => parentOf(parentOf(member))
  if (holder.type === 'PropertyDefinition') return variableOf(classOf(holder)) ?? unnamedKey(holder)
  if (parent.type === 'MethodDefinition' && parent.kind === 'constructor')
    return variableOf(classOf(parent)) ?? unnamedKey(holder)
  if ('key' in parent && parent.key.type === 'Identifier') return methodKey(parent.key.name)
  const isTopLevel = isFunction(holder) && !deferredBy(parent)
  return (isTopLevel && variableOf(holder)) || unnamedKey(holder)
}

function useOf(variable: string, identifier: Node): VariableUse {
  const member = isRunAtOnce(identifier) ? undefined : memberOf(identifier)
  const value = member?.node ?? identifier
  const callbacks = (callOf(value)?.arguments ?? []).flatMap((given) =>
    given.type === 'Identifier' ? given.name : isFunction(given) ? unnamedKey(given) : [],
  )
  return { variable, member: member?.name, isCalled: isRunAtOnce(value), callbacks }
}

const callsParameter = (node: Node, scopes: Scopes): boolean =>
  scopes
    .declaredBy(node)
    .filter(({ name }) => !boundNames(node).includes(name))
    .flatMap(({ references }) => references)
    .some(({ identifier }) => isRunAtOnce(identifier) && holderOf(identifier) === node)

export function readVariableUses(program: Program): VariableUses {
  const uses: VariableUses = {
    atLoad: newRoutine(),
    routines: new Map(),
    hoisted: new Set(),
    hasEffects: false,
  }
  const scopes = analyzeScopes(program)
  function routineOf(node: Node): Routine {
    const holder = holderOf(node)
    return holder ? remember(uses.routines, keyOf(holder), newRoutine) : uses.atLoad
  }

  for (const [variable, { references }] of scopes.topLevel)
    for (const { identifier } of references) routineOf(identifier).uses.push(useOf(variable, identifier))
  walk(program, (node) => {
    const method = node.type === 'CallExpression' && keyName(node.callee)
    if (method) routineOf(node).methodsCalled.add(method)
    if (isFunction(node) && callsParameter(node, scopes)) routineOf(node).callsParameter = true
  })
  walk(program, (node) => {
    uses.hasEffects ||= EFFECTS.test(node.type)
    if (node.type === 'FunctionDeclaration') uses.hoisted.add(variableOf(node)!)
    return !isFunction(node)
  })
  return uses
}

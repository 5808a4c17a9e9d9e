/** Which of a module's top-level variables its code uses, and when. */
import { remember } from '../common/remember.js'
import { deferredBy } from './load-time-reads.js'
import { analyzeScopes } from './scopes.js'
import {
  boundNames,
  isCallee,
  isFunction,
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
  isCalled: boolean
  isMemberCalled: boolean
}

export interface VariableUses {
  atLoad: VariableUse[]
  /** By the name of a top-level function, or `default`: what a call of it uses at once. */
  whenCalled: Map<string, VariableUse[]>
  /** The functions that are declared, and so exist before the module runs. */
  hoisted: Set<string>
  /** Its statements call or assign something, so it matters when they run. */
  hasEffects: boolean
}

const EFFECTS = /^(?:Call|New|Assignment|Update|Await|TaggedTemplate)Expression$|^ThrowStatement$/

function functionName(node: Node): string | undefined {
  if (!isFunction(node)) return undefined
  const parent = parentOf(node)
  const [name] = boundNames(node.type === 'FunctionDeclaration' ? node : parent)
  return name ?? (parent.type === 'ExportDefaultDeclaration' ? 'default' : undefined)
}

export function readVariableUses(program: Program): VariableUses {
  const uses: VariableUses = { atLoad: [], whenCalled: new Map(), hoisted: new Set(), hasEffects: false }
  for (const [variable, { references }] of analyzeScopes(program).topLevel) {
    for (const { identifier } of references) {
      const member = memberOf(identifier)
      const isMemberCalled = !!member && isCallee(member.node)
      const use = { variable, member: member?.name, isCalled: isCallee(identifier), isMemberCalled }
      const holder = deferredBy(identifier)
      const name = holder && !deferredBy(parentOf(holder)) && functionName(holder)
      if (!holder) uses.atLoad.push(use)
      else if (name) remember(uses.whenCalled, name, () => []).push(use)
    }
  }
  walk(program, (node) => {
    uses.hasEffects ||= EFFECTS.test(node.type)
    if (node.type === 'FunctionDeclaration') uses.hoisted.add(functionName(node)!)
    return !isFunction(node)
  })
  return uses
}

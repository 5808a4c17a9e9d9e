/** The imported values that a module reads as it loads, and may therefore keep a copy of. */
import { readAs } from './components.js'
import { requireCalls } from './dependencies.js'
import type { ModuleRecord } from './module-record.js'
import { analyzeScopes } from './scopes.js'
import {
  ancestry,
  isCallee,
  memberOf,
  membersOfPattern,
  parentOf,
  walk,
  type Node,
  type Program,
} from './syntax-tree.js'

export interface LoadTimeRead {
  request: string
  /** `*` if it may be any. */
  name: string
  start: number
  /** As a base class, or as an argument of a call. */
  use?: 'extended' | 'wrapped'
}

const TS_VALUES =
  /^TS(?:AsExpression|SatisfiesExpression|NonNullExpression|InstantiationExpression|TypeAssertion|Enum\w+|Module\w+|ExportAssignment)$/

/** Whether nothing under this node is read while the module loads. */
function isDeferred(node: Node): boolean {
  switch (node.type) {
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return !isCallee(node)
    case 'PropertyDefinition':
    case 'AccessorProperty':
      return !node.static
    case 'FunctionDeclaration':
    case 'ImportDeclaration':
    case 'ExportSpecifier':
      return true
    default:
      return node.type.startsWith('TS') && !TS_VALUES.test(node.type)
  }
}

/** The nearest node that keeps this one from running as the module loads, such as a function. */
export const deferredBy = (node: Node): Node | undefined =>
  [...ancestry(node)].find(([step]) => isDeferred(step))?.[0]

/** A look that skips function bodies, and spares most modules the analysis of their scopes. */
function mentionsAtLoad(program: Program, names: Set<string>): boolean {
  let found = false
  walk(program, (node) => {
    found ||= (node.type === 'Identifier' || node.type === 'JSXIdentifier') && names.has(node.name)
    return !found && !isDeferred(node)
  })
  return found
}

/** In source order. */
export function loadTimeReads(program: Program, { imports }: ModuleRecord): LoadTimeRead[] {
  if (!mentionsAtLoad(program, new Set(['require', ...imports.map(({ local }) => local)]))) return []
  const scopes = analyzeScopes(program)
  const reads: LoadTimeRead[] = []
  const aliases = new Set<Node>()

  function useValue(request: string, name: string, node: Node): void {
    // A call whose result is thrown away keeps nothing.
    const isDiscarded = isCallee(node) && parentOf(parentOf(node)).type === 'ExpressionStatement'
    if (!isDiscarded && !deferredBy(node)) reads.push({ request, name, start: node.start, use: readAs(node) })
  }

  function useNamespace(request: string, node: Node): void {
    const parent = parentOf(node)
    if (parent.type === 'MemberExpression' || parent.type === 'JSXMemberExpression') {
      useValue(request, memberOf(node)?.name ?? '*', parent)
    } else if (parent.type === 'SpreadElement') {
      useValue(request, '*', node)
    } else if (parent.type === 'VariableDeclarator' && parent.init === node && !aliases.has(parent)) {
      aliases.add(parent)
      if (parent.id.type === 'Identifier')
        for (const use of scopes.declaredBy(parent)[0]!.references) useNamespace(request, use.identifier)
      else
        for (const { name } of membersOfPattern(parent.id) ?? [{ name: '*' }]) useValue(request, name, node)
    }
  }

  for (const { request, imported, local } of imports) {
    for (const { identifier } of scopes.topLevel.get(local)!.references) {
      if (imported === undefined) useNamespace(request, identifier)
      else useValue(request, imported, identifier)
    }
  }
  for (const { request, call } of requireCalls(scopes)) useNamespace(request, call)
  return reads.sort((a, b) => a.start - b.start)
}

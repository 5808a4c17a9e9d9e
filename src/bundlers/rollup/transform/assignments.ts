/** Where a module's code sets variables, and whether it awaits at its top level. */
import type { Node } from '../../../analysis/syntax.js'

/** The variables that a pattern or an assignment's target sets. */
export function namesSetBy(target: Node | null | undefined): string[] {
  switch (target?.type) {
    case 'Identifier':
      return [target.name]
    case 'ObjectPattern':
      return target.properties.flatMap(namesSetBy)
    case 'ArrayPattern':
      return target.elements.flatMap(namesSetBy)
    case 'Property':
      return namesSetBy(target.value)
    case 'AssignmentPattern':
      return namesSetBy(target.left)
    case 'RestElement':
      return namesSetBy(target.argument)
    case 'VariableDeclaration':
      return target.declarations.flatMap(({ id }) => namesSetBy(id))
    default:
      return []
  }
}

/** The variables that this node itself reassigns. An inner variable of the same name counts too. */
export function namesAssignedBy(node: Node): string[] {
  switch (node.type) {
    case 'AssignmentExpression':
    case 'ForInStatement':
    case 'ForOfStatement':
      return namesSetBy(node.left)
    case 'UpdateExpression':
      return namesSetBy(node.argument)
    default:
      return []
  }
}

export const isInFunction = (ancestors: readonly Node[]): boolean =>
  ancestors.some(({ type }) => type.includes('Function'))

export const isTopLevelAwait = (node: Node, ancestors: readonly Node[]): boolean =>
  (node.type === 'AwaitExpression' ||
    (node.type === 'ForOfStatement' && node.await) ||
    (node.type === 'VariableDeclaration' && node.kind === 'await using')) &&
  !isInFunction(ancestors)

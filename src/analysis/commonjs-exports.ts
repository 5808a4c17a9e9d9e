import { isIdentifier, isReference, keyName, stringValue, walk, type Node } from './syntax.js'

const isModuleExports = (node: Node): boolean =>
  node.type === 'MemberExpression' && isIdentifier(node.object, 'module') && keyName(node) === 'exports'

/** A function that runs as the module loads: called on the spot, or a UMD factory. */
const isWrapper = (node: Node, parent: Node | undefined): boolean =>
  (parent?.type === 'CallExpression' && parent.callee === node) ||
  (node as { params: Node[] }).params.some((parameter) => isIdentifier(parameter, 'exports'))

/** The exports that a CommonJS module's functions assign to, which can be after it has loaded. */
export function laterExports(program: Node): Set<string> {
  const names = new Set<string>()
  walk(program, (node, ancestors) => {
    const target =
      node.type === 'AssignmentExpression' ? node.left : node.type === 'UpdateExpression' && node.argument
    if (!target || target.type !== 'MemberExpression') return
    const name = (isIdentifier(target.object, 'exports') || isModuleExports(target.object)) && keyName(target)
    if (
      name &&
      ancestors.some((above, at) => above.type.includes('Function') && !isWrapper(above, ancestors[at - 1]))
    )
      names.add(name)
  })
  return names
}

/** The names that a CommonJS module plainly exports. `open` means that it may have others. */
export function commonjsExports(program: Node): { names: string[]; open: boolean } {
  const names = new Set<string>()
  let open = false
  const add = (name: string | undefined): void => {
    if (name === undefined) open = true
    else names.add(name)
  }

  walk(program, (node, ancestors) => {
    const parent = ancestors.at(-1)
    if (!parent) return
    if (isIdentifier(node, 'module') && isReference(node, parent)) {
      // Handed to other code, as a UMD wrapper does.
      open ||= parent.type === 'CallExpression'
    }
    if (node.type === 'ThisExpression' && !ancestors.some(({ type }) => /^(?:Function|Class)/.test(type))) {
      // At the top level this is `exports`. Compilers read their helpers from it, which exports nothing.
      const written =
        (ancestors.at(-2) as { left?: Node }).left === parent &&
        ancestors.at(-2)!.type === 'AssignmentExpression'
      open ||= written || parent.type === 'CallExpression'
    }
    if (!isModuleExports(node) && !(isIdentifier(node, 'exports') && isReference(node, parent))) return

    if (parent.type === 'MemberExpression' && parent.object === node) {
      const assignment = ancestors.at(-2)
      if (assignment?.type === 'AssignmentExpression' && assignment.left === parent) add(keyName(parent))
    } else if (parent.type === 'AssignmentExpression' && parent.left === node) {
      const { right } = parent
      if (right.type === 'ObjectExpression') right.properties.forEach((property) => add(keyName(property)))
      else open ||= !/FunctionExpression|ClassExpression|Literal/.test(right.type)
    } else if (parent.type === 'CallExpression' && keyName(parent.callee) === 'defineProperty') {
      add(stringValue(parent.arguments[1]))
    } else if (parent.type === 'CallExpression' && parent.arguments[1]?.type === 'ObjectExpression') {
      // `Object.assign(exports, { ... })`, and the helpers that compilers write in the same shape.
      parent.arguments[1].properties.forEach((property) => add(keyName(property)))
      open ||= parent.arguments.length > 2
    } else {
      open ||= parent.type !== 'UnaryExpression'
    }
    return false
  })
  names.delete('__esModule')
  return { names: [...names], open }
}

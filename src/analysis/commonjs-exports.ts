import {
  ancestry,
  isCallee,
  isFunction,
  isIdentifier,
  keyName,
  parentOf,
  stringValue,
  walk,
  type Node,
} from './syntax-tree.js'

/** Whether this names such a variable, of any scope: a UMD factory's `exports` is a parameter. */
function isVariable(node: Node, name: string): boolean {
  if (!isIdentifier(node, name)) return false
  const parent = parentOf(node) as { key?: Node; property?: Node; label?: Node; computed?: boolean }
  return parent.computed || ![parent.key, parent.property, parent.label].includes(node)
}

const isAssigned = (node: Node): boolean => {
  const parent = parentOf(node)
  return parent.type === 'AssignmentExpression' && parent.left === node
}

const isModuleExports = (node: Node): boolean =>
  node.type === 'MemberExpression' && isIdentifier(node.object, 'module') && keyName(node) === 'exports'

/** A function that runs as the module loads: called on the spot, or a UMD factory. */
const isWrapper = (node: Node): boolean =>
  isCallee(node) ||
  (node as { params: Node[] }).params.some((parameter) => isIdentifier(parameter, 'exports'))

/** The exports that a CommonJS module's functions assign to, which can be after it has loaded. */
export function laterExports(program: Node): Set<string> {
  const names = new Set<string>()
  walk(program, (node) => {
    const target =
      node.type === 'AssignmentExpression' ? node.left : node.type === 'UpdateExpression' && node.argument
    if (!target || target.type !== 'MemberExpression') return
    const name = (isIdentifier(target.object, 'exports') || isModuleExports(target.object)) && keyName(target)
    if (name && [...ancestry(node)].some(([, above]) => isFunction(above) && !isWrapper(above)))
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

  walk(program, (node) => {
    const parent = parentOf(node)
    if (isVariable(node, 'module')) {
      // Handed to other code, as a UMD wrapper does.
      open ||= parent.type === 'CallExpression'
    }
    if (
      node.type === 'ThisExpression' &&
      ![...ancestry(node)].some(([, { type }]) => /^(?:Function|Class)/.test(type))
    ) {
      // At the top level this is `exports`. Compilers read their helpers from it, which exports nothing.
      open ||= isAssigned(parent) || parent.type === 'CallExpression'
    }
    if (!isModuleExports(node) && !isVariable(node, 'exports')) return

    if (parent.type === 'MemberExpression' && parent.object === node) {
      if (isAssigned(parent)) add(keyName(parent))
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

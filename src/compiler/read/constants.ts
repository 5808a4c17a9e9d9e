/** Build-time constants: where a file uses them, and which branches they rule out. */
import { parseExpressionAt } from 'acorn'
import { ancestry, memberOf, parentOf, type Node } from '../../analysis/syntax-tree.js'
import { own } from '../release.js'
import { isAssigned } from './uses.js'

type Define = Record<string, string>

export interface ConstantUse {
  node: Node
  code: string
}

/** `root` and each property path that the code reads from it, shortest first. */
export function chainFrom(root: Node, name: string): { node: Node; name: string }[] {
  const chain = [{ node: root, name }]
  for (let member; (member = memberOf(chain[chain.length - 1]!.node));)
    chain.push({ node: member.node, name: `${chain[chain.length - 1]!.name}.${member.name}` })
  return chain
}

/** An object of the constants under a name, for `const { NODE_ENV } = process.env`. */
function groupCode(name: string, define: Define): string | undefined {
  const keys = Object.keys(define).filter((key) => key.startsWith(`${name}.`))
  const fields = [...new Set(keys.map((key) => key.slice(name.length + 1).split('.')[0]!))].map((field) => {
    const code = own(define, `${name}.${field}`) ?? groupCode(`${name}.${field}`, define)
    return `${JSON.stringify(field)}: (${code})`
  })
  return fields.length ? `{ ${fields.join(', ')} }` : undefined
}

/** The longest constant that starts at a free variable or at `import.meta`. */
export function constantAt(root: Node, name: string, define: Define): ConstantUse | undefined {
  const chain = chainFrom(root, name).reverse()
  const whole = chain[0]!
  const parent = parentOf(whole.node)
  if (parent.type === 'UnaryExpression' && parent.operator === 'typeof') {
    const code = own(define, `typeof ${whole.name}`)
    if (code !== undefined) return { node: parent, code }
  }
  for (const { node, name } of chain) {
    const code = own(define, name)
    if (code !== undefined && !isAssigned(node)) return { node, code }
  }
  const destructured = parent.type === 'VariableDeclarator' && parent.id.type === 'ObjectPattern'
  const isEnv = whole.name === 'import.meta.env' || (destructured && whole.name === 'process.env')
  const code = isEnv ? groupCode(whole.name, define) : undefined
  return code === undefined ? undefined : { node: whole.node, code }
}

type Known = { value: unknown } | undefined

function evaluate(node: Node, constants: Map<Node, string>): Known {
  const code = constants.get(node)
  if (code !== undefined) {
    try {
      return evaluate(parseExpressionAt(code, 0, { ecmaVersion: 'latest' }) as Node, constants)
    } catch {
      return undefined
    }
  }
  if (node.type === 'Literal') return { value: node.value }
  if (node.type === 'Identifier') return node.name === 'undefined' ? { value: undefined } : undefined
  if (node.type === 'ChainExpression') return evaluate(node.expression, constants)
  if (node.type === 'UnaryExpression') {
    const known = evaluate(node.argument, constants)
    if (known && node.operator === '!') return { value: !known.value }
    return known && node.operator === 'typeof' ? { value: typeof known.value } : undefined
  }
  if (node.type !== 'BinaryExpression' && node.type !== 'LogicalExpression') return undefined
  const left = evaluate(node.left, constants)
  if (!left) return undefined
  if (node.type === 'LogicalExpression')
    return decides(node.operator, left.value) ? left : evaluate(node.right, constants)
  const right = evaluate(node.right, constants)
  if (!right || !/^[!=]==?$/.test(node.operator)) return undefined
  if (node.operator.length === 2 && typeof left.value !== typeof right.value) return undefined
  return { value: (left.value === right.value) === node.operator.startsWith('=') }
}

const decides = (operator: string, left: unknown): boolean =>
  operator === '&&' ? !left : operator === '||' ? !!left : left != null

/** Bundlers leave out what such a branch imports, so the release cannot be asked for it. */
export function isUnreachable(node: Node, constants: Map<Node, string>): boolean {
  for (const [child, parent] of ancestry(node)) {
    if ((parent.type === 'IfStatement' || parent.type === 'ConditionalExpression') && child !== parent.test) {
      const test = evaluate(parent.test, constants)
      if (test && !!test.value !== (child === parent.consequent)) return true
    } else if (parent.type === 'LogicalExpression' && child === parent.right) {
      const left = evaluate(parent.left, constants)
      if (left && decides(parent.operator, left.value)) return true
    }
  }
  return false
}

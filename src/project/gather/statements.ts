/** A module cut into its top-level statements, with the variables that tie them together. */
import { parse, type Comment } from 'acorn'
import { readModuleRecord, type ModuleRecord } from '../../analysis/module-record.js'
import { analyzeScopes, type Scopes } from '../../analysis/scopes.js'
import {
  ancestry,
  boundNames,
  isFunction,
  parentOf,
  type Node,
  type Program,
} from '../../analysis/syntax-tree.js'
import { isChangedAt, isRunOnLoad } from '../../analysis/mutations.js'

/** A top-level statement, or one declarator of it. */
export interface Statement {
  node: Node
  declares: string[]
  uses: Set<string>
  /** The variables that it changes, or hands to a call, as the module loads. */
  completes: Set<string>
  /** It only declares variables. Other statements are there for what they do. */
  isDeclaration: boolean
  /** It calls something as the module loads, with no annotation that the call is pure. */
  calls: boolean
}

export interface ParsedModule {
  code: string
  program: Program
  isEsm: boolean
  record: ModuleRecord
  scopes: Scopes
  statements: Statement[]
  /** The statement that a node is in. Imports and lists of exports are none. */
  statementOf(node: Node): Statement | undefined
}

/** The variable that stands for a default export with no name of its own. */
export const DEFAULT_VARIABLE = '*default*'

function statementNodes(node: Node): Node[] {
  if (node.type === 'ImportDeclaration' || node.type === 'ExportAllDeclaration') return []
  if (node.type === 'ExportNamedDeclaration') return node.declaration ? statementNodes(node.declaration) : []
  if (node.type === 'ExportDefaultDeclaration') return [isNamed(node.declaration) ? node.declaration : node]
  return node.type === 'VariableDeclaration' ? node.declarations : [node]
}

const isNamed = (node: Node): boolean => node.type.endsWith('Declaration') && boundNames(node).length > 0

function parseProgram(code: string, onComment: Comment[]): Program {
  try {
    return parse(code, { ecmaVersion: 'latest', sourceType: 'module', onComment }) as unknown as Program
  } catch {
    return parse(code, { ecmaVersion: 'latest', sourceType: 'commonjs' }) as unknown as Program
  }
}

const isFirstArgument = (node: Node): boolean =>
  [...ancestry(node)].some(
    ([child, parent]) => parent.type === 'CallExpression' && parent.arguments[0] === child,
  ) && parentOf(node).type !== 'MemberExpression'

/** Throws a `SyntaxError`. */
export function parseModule(code: string): ParsedModule {
  const comments: Comment[] = []
  const program = parseProgram(code, comments)
  const annotations = comments.filter(({ value }) => /^\s*[@#]__PURE__\s*$/.test(value))
  const pureFrom = new Set(annotations.flatMap(({ end }) => [end, end + 1]))

  const byNode = new Map<Node, Statement>()
  for (const node of program.body.flatMap(statementNodes)) {
    const declares = node.type === 'ExportDefaultDeclaration' ? [DEFAULT_VARIABLE] : boundNames(node)
    byNode.set(node, {
      node,
      declares,
      uses: new Set(),
      completes: new Set(),
      isDeclaration: declares.length > 0,
      calls: false,
    })
  }
  function statementOf(node: Node): Statement | undefined {
    for (const [child] of ancestry(node)) if (byNode.has(child)) return byNode.get(child)
    return undefined
  }

  const scopes = analyzeScopes(program, (node) => {
    const isCall = node.type === 'CallExpression' || node.type === 'NewExpression'
    if (isCall && !pureFrom.has(node.start) && isRunOnLoad(node)) statementOf(node)!.calls = true
    // A `var` in a block belongs to the module.
    if (
      node.type === 'VariableDeclaration' &&
      node.kind === 'var' &&
      ![...ancestry(node)].some(([, parent]) => isFunction(parent))
    )
      statementOf(node)?.declares.push(...boundNames(node))
  })
  for (const { name, references } of scopes.topLevel.values()) {
    for (const reference of references) {
      const node = reference.identifier
      const statement = statementOf(node)
      statement?.uses.add(name)
      const isChanged =
        reference.isWrite() || isChangedAt(node) || (!statement?.isDeclaration && isFirstArgument(node))
      if (statement && isChanged && isRunOnLoad(node)) statement.completes.add(name)
    }
  }
  const isEsm = program.body.some(({ type }) => type.startsWith('Export') || type === 'ImportDeclaration')
  return {
    code,
    program,
    isEsm,
    record: readModuleRecord(program),
    scopes,
    statements: [...byNode.values()],
    statementOf,
  }
}

/** Nothing for code that does not parse. The linker reports that, with its place. */
export function parseOrNothing(code: string): ParsedModule | undefined {
  try {
    return parseModule(code)
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof RangeError) return undefined
    throw error
  }
}

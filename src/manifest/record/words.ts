/**
 * The words of a module are those of its strings, JSX and property names, with its numbers and operators. They
 * survive the removal of types, JSX and new syntax, so a change in them shows that a plugin did something more.
 * The compiler reads forks with this file too.
 */
import {
  boundNames,
  isIdentifier,
  parentOf,
  walk,
  type Node,
  type Program,
} from '../../analysis/syntax-tree.js'

const LONGEST_WORD = 60

export const wordsIn = (text: string): string[] =>
  (text.match(/[\w$]+(?:-[\w$]+)*/g) ?? []).map((word) => word.slice(0, LONGEST_WORD))

/** A string with no word in it, such as `€`, counts as one. */
const wordsOfString = (text: string): string[] =>
  /[\w$]/.test(text) ? wordsIn(text) : text.trim() ? [text.trim().slice(0, LONGEST_WORD)] : []

const withoutEntities = (jsxText: string): string => jsxText.replace(/&#?\w+;/g, ' ')

/** Those that no compiler has a reason to replace. */
const LASTING_OPERATORS = new Set(['+', '-', '*', '/', '%', '<', '>', '<=', '>=', '===', '!=='])

/** The words that a node holds itself, not counting its children. */
function ownWords(node: Node): string[] {
  switch (node.type) {
    case 'Literal':
      if (typeof node.value === 'string')
        return parentOf(node).type === 'JSXAttribute'
          ? wordsIn(withoutEntities(node.value))
          : wordsOfString(node.value)
      return typeof node.value === 'number' || typeof node.value === 'boolean' ? [String(node.value)] : []
    case 'TemplateElement':
      return wordsOfString(node.value.cooked ?? '')
    case 'JSXText':
      return wordsIn(withoutEntities(node.value))
    case 'JSXAttribute':
      return node.name.type === 'JSXIdentifier' ? wordsIn(node.name.name) : []
    case 'JSXOpeningElement':
      return node.name.type === 'JSXIdentifier' && /^[a-z]/.test(node.name.name)
        ? wordsIn(node.name.name)
        : []
    case 'MemberExpression':
      return !node.computed && node.property.type === 'Identifier' ? wordsIn(node.property.name) : []
    case 'Property':
    case 'PropertyDefinition':
    case 'MethodDefinition':
      return !node.computed && node.key.type === 'Identifier' ? wordsIn(node.key.name) : []
    case 'BinaryExpression':
      return LASTING_OPERATORS.has(node.operator) ? [node.operator] : []
    case 'ExportNamedDeclaration':
      return isType(node.declaration) ? [] : boundNames(node.declaration).flatMap(wordsIn)
    default:
      return []
  }
}

function collect(program: Program, skip: (node: Node) => boolean): Set<string> {
  const words = new Set<string>()
  walk(program, (node) => {
    if (skip(node)) return false
    for (const word of ownWords(node)) words.add(word)
    return true
  })
  return words
}

/** Every word of some JavaScript, and its variables' names, as a property may have become one. */
export function allWords(program: Program): Set<string> {
  const words = new Set<string>()
  walk(program, (node) => {
    for (const word of node.type === 'Identifier' ? wordsIn(node.name) : ownWords(node)) words.add(word)
  })
  return words
}

const HOLDS_AN_EXPRESSION = /^TS(?:\w+Expression|TypeAssertion|ParameterProperty|ExportAssignment)$/

/** Enums count as types here, as their members may be inlined. */
function isType(node: Node | null): boolean {
  if (!node || ('declare' in node && node.declare)) return true
  if (node.type === 'MethodDefinition') return !node.value.body
  if (node.type === 'PropertyDefinition') return !node.value
  return node.type.startsWith('TS') && !HOLDS_AN_EXPRESSION.test(node.type)
}

/** Bundlers rewrite specifiers, which are compared apart. */
function namesAModule(node: Node): boolean {
  if ('source' in node && node.source) return true
  if (node.type === 'CallExpression') return isIdentifier(node.callee, 'require')
  return node.type === 'NewExpression' && isIdentifier(node.callee, 'URL') && node.arguments.length > 1
}

/** A lowered regular expression may be spelt as a string. */
const makesRegExp = (node: Node): boolean => 'callee' in node && isIdentifier(node.callee, 'RegExp')

const isDirective = (node: Node): boolean => 'directive' in node && typeof node.directive === 'string'

/** React's production builds leave these out. */
function isPropTypes(node: Node): boolean {
  if (node.type === 'PropertyDefinition') return isIdentifier(node.key, 'propTypes')
  if (node.type !== 'AssignmentExpression' || node.left.type !== 'MemberExpression') return false
  return isIdentifier(node.left.property, 'propTypes')
}

function mayBeConstant(node: Node): boolean {
  if (node.type === 'Identifier') return /^(?:process|[A-Z_][A-Z\d_]{2,})$/.test(node.name)
  if (node.type === 'UnaryExpression')
    return node.operator === 'typeof' && isIdentifier(node.argument, 'window')
  if (node.type === 'Literal') return isTestOf(node) || operandsOf(parentOf(node))?.every(isLiteral) === true
  return node.type === 'MetaProperty'
}

const isLiteral = (node: Node): boolean => node.type === 'Literal'

const operandsOf = (node: Node): Node[] | undefined =>
  node.type === 'BinaryExpression' ? [node.left, node.right] : undefined

function isTestOf(node: Node): boolean {
  const parent = parentOf(node)
  if (parent.type === 'LogicalExpression') return parent.left === node
  return (parent.type === 'IfStatement' || parent.type === 'ConditionalExpression') && parent.test === node
}

const FOLDS_WITH_ITS_OPERAND = /^(?:(?:Member|Chain|Unary|Binary|Logical|TS\w+)Expression|TemplateLiteral)$/

/** What a bundler may work out, or leave out, once it has replaced a build-time constant. */
function foldable(program: Program): Set<Node> {
  const nodes = new Set<Node>()
  walk(program, (leaf) => {
    if (!mayBeConstant(leaf)) return
    for (let node = leaf; !nodes.has(node); node = parentOf(node)) {
      nodes.add(node)
      if (!FOLDS_WITH_ITS_OPERAND.test(parentOf(node).type) && !isTestOf(node)) break
    }
  })
  return nodes
}

/** The words of a file as written that any plain compiler would keep. */
function lastingWords(source: Program, folded?: Set<Node>): Set<string> {
  const enumMembers: string[] = []
  const words = collect(source, (node) => {
    if (node.type === 'TSEnumDeclaration') enumMembers.push(...node.body.members.flatMap(boundNames))
    return !!folded?.has(node) || isType(node) || namesAModule(node) || isDirective(node) || isPropTypes(node)
  })
  // JSX passes the first as an argument, and the second names a function once classes are lowered.
  for (const word of ['key', 'constructor', ...enumMembers]) words.delete(word)
  return words
}

/** What compilers write into a module's own code as they turn JSX, modules and new syntax into older JavaScript. */
const LOWERING_WORDS = new Set(
  `__esModule abrupt apply assign asyncIterator awrap async bind call catch children concat configurable constructor
  create createElement default defineProperty delegateYield done end enumerable exports false finish for forEach Fragment
  freeze function get getPrototypeOf has hasOwnProperty iterator jsx jsxs key keys label length mark memo_cache_sentinel
  early_return_sentinel next object ops pop pow prev prototype push raw react return sent set slice stop true trys undefined
  value values wrap writable __proto__ add error break continue throw toString _invoke`.split(/\s+/),
)

/** Such as Babel's `_classCallCheck`, or esbuild's `__defProp`. */
function isHelper(node: Node, variables: Set<string>): boolean {
  if (node.type === 'CallExpression')
    return node.callee.type === 'Identifier' && node.callee.name.startsWith('__')
  if (node.type !== 'FunctionDeclaration' && node.type !== 'VariableDeclarator') return false
  const [name] = boundNames(node)
  const statement = node.type === 'FunctionDeclaration' ? node : parentOf(node)
  if (!name || parentOf(statement).type !== 'Program' || variables.has(name)) return false
  return node.type === 'FunctionDeclaration' || name.startsWith('__')
}

export interface WordChanges {
  /** The words of the source that the compiled code lacks. */
  removes: string[]
  /** The words of the compiled code that its source lacks, and that no plain compiler would add. */
  adds: string[]
}

export function compareWords(source: string, written: Program, compiled: Program): WordChanges {
  const before = lastingWords(written)
  const variables = new Set(
    written.body.flatMap((node) => boundNames('declaration' in node ? node.declaration : node)),
  )
  const after = collect(
    compiled,
    (node) => namesAModule(node) || isDirective(node) || makesRegExp(node) || isHelper(node, variables),
  )
  // Lowered loops and generators bring numbers, operators and names of a letter or two.
  const adds = [...after].filter(
    (word) =>
      !before.has(word) && /^[a-z_$].{2}/i.test(word) && !LOWERING_WORDS.has(word) && !source.includes(word),
  )
  // Most modules are spared the closer look.
  if ([...before].every((word) => after.has(word))) return { removes: [], adds }
  const kept = allWords(compiled)
  return { removes: [...lastingWords(written, foldable(written))].filter((word) => !kept.has(word)), adds }
}

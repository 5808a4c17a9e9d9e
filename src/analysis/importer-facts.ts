/** What an unexposed module does with its imports: which it passes on, and which it reads as it loads. */
import { reexportsOf, type Reexport } from './reexports.js'
import { destructuredNames, isReference, keyName, parse, requiredBy, walk, type Node } from './syntax.js'

export interface TopLevelRead {
  request: string
  name: string
  line: number
  column: number
  /** The user has accepted it with a comment. */
  silenced: boolean
}

export interface ImporterFacts {
  reexports: Reexport[]
  /** Left for later, as it needs the syntax tree. */
  reads(): TopLevelRead[]
}

/** `name` is absent for a namespace. */
type Binding = { request: string; name?: string }

const SILENCER = 'overrides-ignore'
const TS_VALUES =
  /^TS(?:AsExpression|SatisfiesExpression|NonNullExpression|InstantiationExpression|TypeAssertion|Enum\w+|Module\w+|ExportAssignment)$/

/** Whether nothing under this node is read while the module loads. */
function isDeferred(node: Node, parent: Node | undefined): boolean {
  switch (node.type) {
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return !(parent?.type === 'CallExpression' && parent.callee === node)
    case 'PropertyDefinition':
    case 'AccessorProperty':
      return !node.static
    case 'FunctionDeclaration':
    case 'ImportDeclaration':
    case 'ExportSpecifier':
    case 'ExportAllDeclaration':
    case 'JSXClosingElement':
      return true
    default:
      return node.type.startsWith('TS') && !TS_VALUES.test(node.type)
  }
}

/** Whether a scope between the node and the module declares the name again. */
function isShadowed(name: string, ancestors: readonly Node[]): boolean {
  const declares = (pattern: Node | null): boolean => {
    let found = false
    if (pattern) walk(pattern, (node) => void (found ||= node.type === 'Identifier' && node.name === name))
    return found
  }
  const inStatement = (node: Node | null): boolean =>
    node?.type === 'VariableDeclaration' && node.declarations.some(({ id }) => declares(id))
  return ancestors.some(
    (scope) =>
      ('params' in scope && Array.isArray(scope.params) && scope.params.some(declares)) ||
      (scope.type === 'CatchClause' && declares(scope.param)) ||
      (scope.type === 'BlockStatement' && scope.body.some(inStatement)) ||
      (scope.type === 'ForStatement' && inStatement(scope.init)) ||
      ((scope.type === 'ForOfStatement' || scope.type === 'ForInStatement') && inStatement(scope.left)),
  )
}

function topLevelReads(code: string, program: Node, bindings: Map<string, Binding>): TopLevelRead[] {
  const reads: TopLevelRead[] = []
  let lines: string[] | undefined

  const record = (request: string, name: string | undefined, node: Node): void => {
    if (name === undefined) return
    lines ??= code.split('\n')
    const before = code.slice(0, node.start)
    const line = before.split('\n').length
    const above = lines[line - 2]?.trim() ?? ''
    const silenced =
      lines[line - 1]!.includes(SILENCER) || (above.startsWith('/') && above.includes(SILENCER))
    reads.push({ request, name, line, column: node.start - before.lastIndexOf('\n'), silenced })
  }

  const use = ({ request, name }: Binding, node: Node, ancestors: readonly Node[]): void => {
    const parent = ancestors.at(-1)!
    if (name === undefined) {
      if (parent.type === 'MemberExpression')
        use({ request, name: keyName(parent) ?? '*' }, parent, ancestors.slice(0, -1))
      else if (parent.type === 'JSXMemberExpression') record(request, parent.property.name, parent)
      else if (parent.type === 'SpreadElement') record(request, '*', node)
      else if (parent.type === 'VariableDeclarator' && parent.init === node) {
        if (parent.id.type === 'Identifier') bindings.set(parent.id.name, { request })
        else for (const taken of destructuredNames(parent.id) ?? ['*']) record(request, taken, node)
      }
    } else if (!(
      parent.type === 'CallExpression' &&
      parent.callee === node &&
      ancestors.at(-2)?.type === 'ExpressionStatement'
    )) {
      // A call whose result is thrown away keeps nothing.
      record(request, name, node)
    }
  }

  walk(program, (node, ancestors) => {
    const parent = ancestors.at(-1)
    if (isDeferred(node, parent)) return false
    const request = requiredBy(node)
    if (request) use({ request }, node, ancestors)
    if (node.type !== 'Identifier' && node.type !== 'JSXIdentifier') return
    const binding = bindings.get(node.name)
    const isTagOrAttribute =
      node.type === 'JSXIdentifier' &&
      parent!.type !== 'JSXMemberExpression' &&
      (parent!.type === 'JSXAttribute' || /^[a-z]/.test(node.name))
    if (binding && !isTagOrAttribute && isReference(node, parent!) && !isShadowed(node.name, ancestors)) {
      use(binding, node, ancestors)
    }
  })
  return reads
}

function parseImporter(code: string, file: string): ImporterFacts | undefined {
  const parsed = parse(code, file)
  if (parsed.errors.length > 0) return undefined

  const bindings = new Map<string, Binding>()
  for (const { moduleRequest, entries } of parsed.module.staticImports) {
    for (const { importName, localName, isType } of entries) {
      const name = importName.kind === 'Default' ? 'default' : (importName.name ?? undefined)
      if (!isType) bindings.set(localName.value, { request: moduleRequest.value, name })
    }
  }

  const reexports = reexportsOf(parsed)
  let reads: TopLevelRead[] | undefined
  return { reexports, reads: () => (reads ??= topLevelReads(code, parsed.program, bindings)) }
}

/** Nothing if `code` is found not to parse. It is parsed only when that can change the answer. */
export function readImporterFacts(code: string, file: string): ImporterFacts | undefined {
  if (/\bexport\s*(?:\/[/*]|[{*])/.test(code)) return parseImporter(code, file)
  let reads: TopLevelRead[] | undefined
  return { reexports: [], reads: () => (reads ??= parseImporter(code, file)?.reads() ?? []) }
}

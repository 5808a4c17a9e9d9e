/** What an exposed module imports and exports, read from its JavaScript after the app's own transforms. */
import { commonjsExports } from './commonjs-exports.js'
import { reexportsOf, type Reexport } from './reexports.js'
import {
  destructuredNames,
  isIdentifier,
  isReference,
  keyName,
  parse,
  requiredBy,
  stringValue,
  walk,
  type Node,
  type ParseResult,
} from './syntax.js'

export interface ImportFact {
  request: string
  kind: 'static' | 'dynamic' | 'require' | 'url'
  /** The exports that it uses. Absent when it may use any. */
  names?: string[]
  /** The `{ type: 'json' }` of an import with attributes. */
  attributes?: string
}

export interface ModuleFacts {
  type: 'esm' | 'commonjs' | 'json'
  exports: string[]
  /** It has exports beyond these: from `export *`, or because CommonJS hides them. */
  open: boolean
  imports: ImportFact[]
  reexports?: Reexport[]
}

export const JSON_FACTS: ModuleFacts = { type: 'json', exports: [], open: true, imports: [] }

/** The JSX transform picks its own names, and a fork's JSX may need others. */
const JSX_RUNTIME = /\/jsx(?:-dev)?-runtime(?:\.m?js)?$/

/** Adds to `names`, or gives up on them when `more` is unknown. */
function widen(fact: ImportFact, more: string[] | undefined): void {
  fact.names = fact.names && more && [...new Set([...fact.names, ...more])].sort()
}

/** One fact for each kind of import of each request. */
class ImportList {
  readonly #facts = new Map<string, ImportFact>()

  note(request: string, kind: ImportFact['kind'], names: string[] | undefined): ImportFact {
    const key = `${kind} ${request}`
    if (!this.#facts.has(key)) this.#facts.set(key, { request, kind, names: [] })
    const fact = this.#facts.get(key)!
    widen(fact, JSX_RUNTIME.test(request) ? undefined : names)
    return fact
  }

  all(): ImportFact[] {
    return [...this.#facts.values()]
  }
}

/** The names read from a namespace at this place, if that is all that happens to it. */
function namesRead(namespace: Node, parent: Node | undefined): string[] | undefined {
  if (parent?.type === 'VariableDeclarator' && parent.init === namespace) return destructuredNames(parent.id)
  const name =
    parent?.type === 'MemberExpression' && parent.object === namespace ? keyName(parent) : undefined
  return name === undefined ? undefined : [name]
}

function namesOfDynamicImport(node: Node, ancestors: readonly Node[]): string[] | undefined {
  const [outer, parent] = ancestors.slice(-2)
  if (parent?.type === 'AwaitExpression') return namesRead(parent, outer)
  if (!parent || keyName(parent) !== 'then' || outer?.type !== 'CallExpression') return undefined
  const callback = outer.arguments[0]
  if (callback?.type !== 'ArrowFunctionExpression' && callback?.type !== 'FunctionExpression')
    return undefined
  const [parameter] = callback.params
  if (parameter?.type !== 'Identifier') return destructuredNames(parameter)

  const fact: ImportFact = { request: '', kind: 'dynamic', names: [] }
  walk(callback.body!, (inner, above) => {
    if (isIdentifier(inner, parameter.name)) widen(fact, namesRead(inner, above.at(-1)))
  })
  return fact.names
}

const isImportMetaUrl = (node: Node | undefined): boolean =>
  node?.type === 'MemberExpression' && node.object.type === 'MetaProperty' && keyName(node) === 'url'

/** @param onRequire Told of each `require('specifier')`, with the node that holds it. */
export function readFacts(
  code: string,
  parsed: ParseResult = parse(code),
  onRequire?: (call: Node, parent: Node) => void,
): ModuleFacts {
  const record = parsed.module
  const imports = new ImportList()
  const noteStatic = (
    request: { value: string; end: number },
    end: number,
    names: string[] | undefined,
  ): ImportFact => {
    const fact = imports.note(request.value, 'static', names)
    const attributes = /^\s*with\s*(\{[^}]*\})/.exec(code.slice(request.end, end))?.[1]
    if (attributes) fact.attributes = attributes
    return fact
  }

  const namespaces = new Map<string, ImportFact>()
  for (const { moduleRequest, entries, end } of record.staticImports) {
    const names = entries.flatMap(({ importName }) =>
      importName.kind === 'Default' ? 'default' : (importName.name ?? []),
    )
    const fact = noteStatic(moduleRequest, end, names)
    const namespace = entries.find(({ importName }) => importName.kind === 'NamespaceObject')
    if (namespace) namespaces.set(namespace.localName.value, fact)
  }

  // The parser's record leaves out a re-export of nothing, which TypeScript makes of a re-export of types.
  for (const [, , request] of code.matchAll(/^export\s*\{\s*\}\s*from\s*(['"])(.+?)\1/gm))
    imports.note(request!, 'static', [])

  const exports: string[] = []
  let open = false
  for (const { entries, end } of record.staticExports) {
    for (const { moduleRequest, importName, exportName } of entries) {
      if (exportName.kind === 'None') open = true
      else exports.push(exportName.name ?? 'default')
      if (moduleRequest) noteStatic(moduleRequest, end, importName.name ? [importName.name] : undefined)
    }
  }

  if (
    namespaces.size > 0 ||
    record.dynamicImports.length > 0 ||
    record.importMetas.length > 0 ||
    /\brequire\s*\(/.test(code)
  ) {
    walk(parsed.program, (node, ancestors) => {
      const parent = ancestors.at(-1)!
      if (node.type === 'ImportDeclaration') return false
      if (node.type === 'Identifier' && namespaces.has(node.name) && isReference(node, parent)) {
        widen(namespaces.get(node.name)!, namesRead(node, parent))
      } else if (node.type === 'ImportExpression') {
        const request = stringValue(node.source)
        if (request) imports.note(request, 'dynamic', namesOfDynamicImport(node, ancestors))
      } else if (
        node.type === 'NewExpression' &&
        isIdentifier(node.callee, 'URL') &&
        isImportMetaUrl(node.arguments[1])
      ) {
        const request = stringValue(node.arguments[0])
        if (request) imports.note(request, 'url', undefined)
      } else {
        const request = requiredBy(node)
        if (!request) return
        imports.note(request, 'require', undefined)
        onRequire?.(node, parent)
      }
    })
  }

  const facts = { imports: imports.all() }
  if (record.hasModuleSyntax)
    return { type: 'esm', exports: exports.sort(), open, reexports: reexportsOf(parsed), ...facts }
  const commonjs = commonjsExports(parsed.program)
  return { type: 'commonjs', exports: commonjs.names.sort(), open: commonjs.open, ...facts }
}

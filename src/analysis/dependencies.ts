/** Every module that a module asks for by a fixed specifier, with the exports that it uses of each. */
import { groupBy } from '../common/group-by.js'
import { remember } from '../common/remember.js'
import type { ModuleRecord } from './module-record.js'
import type { ParseResult } from './parse.js'
import { analyzeScopes, type Scopes, type Variable } from './scopes.js'
import {
  isCallee,
  isIdentifier,
  keyName,
  memberOf,
  membersOfPattern,
  membersTaken,
  parentOf,
  stringValue,
  type Member,
  type Node,
  type NodeOf,
} from './syntax-tree.js'

export interface Dependency {
  request: string
  kind: 'static' | 'dynamic' | 'require' | 'url'
  /** The exports that it uses, sorted. Absent when it may use any. */
  names?: string[]
  /** The `{ "type": "json" }` of an import with attributes, as code. */
  attributes?: string
  /** Those of `names` that it only takes members of, with what follows each use: `z.iso.date()` gives `['iso', 'date']`. */
  memberChains?: Record<string, string[][]>
  /** Those that an adapter has found to be namespaces. */
  namespaces?: NamespaceRead[]
}

export interface NamespaceRead {
  name: string
  /** How many exports it has. */
  size: number
  /** The ones that are read, each with the way to it: `z.iso.date`. */
  members: string[]
}

/** The JSX transform picks its own names, and a fork's JSX may need others. */
const JSX_RUNTIME = /\/jsx(?:-dev)?-runtime(?:\.m?js)?$/

const namesOf = (members: Member[] | undefined): string[] | undefined => members?.map(({ name }) => name)

/** The names read from the namespace in a variable, if that is all that happens to it. */
function namesReadFrom({ references }: Variable): string[] | undefined {
  const uses = references.map(({ identifier }) => namesOf(membersTaken(identifier)))
  return uses.every((names) => names !== undefined) ? uses.flat() : undefined
}

function namesOfDynamicImport(call: Node, scopes: Scopes): string[] | undefined {
  if (parentOf(call).type === 'AwaitExpression') return namesOf(membersTaken(parentOf(call)))
  const then = memberOf(call)
  if (then?.name !== 'then' || !isCallee(then.node)) return undefined
  const [callback] = (parentOf(then.node) as NodeOf<'CallExpression'>).arguments
  if (callback?.type !== 'ArrowFunctionExpression' && callback?.type !== 'FunctionExpression')
    return undefined
  const [parameter] = callback.params
  if (parameter?.type !== 'Identifier') return namesOf(membersOfPattern(parameter))
  return namesReadFrom(scopes.declaredBy(callback).findLast(({ name }) => name === parameter.name)!)
}

/** For each `import()` of a specifier that is worked out at run time, the names that it uses. */
export function namesOfComputedImports(program: NodeOf<'Program'>): (string[] | undefined)[] {
  const calls: Node[] = []
  const scopes = analyzeScopes(program, (node) => {
    if (node.type === 'ImportExpression' && stringValue(node.source) === undefined) calls.push(node)
  })
  return calls.map((call) => namesOfDynamicImport(call, scopes))
}

/** The specifier, if this is `new URL('specifier', import.meta.url)`. */
function urlRequest(node: Node): string | undefined {
  if (node.type !== 'NewExpression' || !isIdentifier(node.callee, 'URL')) return undefined
  const [request, base] = node.arguments
  const isOwnUrl =
    base?.type === 'MemberExpression' && base.object.type === 'MetaProperty' && keyName(base) === 'url'
  return isOwnUrl ? stringValue(request) : undefined
}

/** Each `require('specifier')` of the module system's own `require`, in source order. */
export function requireCalls({ globals }: Scopes): { request: string; call: Node }[] {
  return globals
    .flatMap(({ identifier }) => {
      if (identifier.name !== 'require' || !isCallee(identifier)) return []
      const call = parentOf(identifier) as NodeOf<'CallExpression'>
      const request = stringValue(call.arguments[0])
      return request ? { request, call } : []
    })
    .sort((a, b) => a.call.start - b.call.start)
}

/** The `['b', 'c']` of `a.b.c`. */
function chainAfter(value: Node): string[] {
  const member = memberOf(value)
  return member ? [member.name, ...chainAfter(member.node)] : []
}

function readMemberChains(
  request: string,
  record: ModuleRecord,
  { topLevel }: Scopes,
): Dependency['memberChains'] {
  const chains = record.imports
    .filter((entry) => entry.request === request)
    .flatMap(({ imported, local }) =>
      topLevel.get(local)!.references.flatMap(({ identifier }) => {
        if (imported !== undefined) return [[imported, ...chainAfter(identifier)]]
        return memberOf(identifier)
          ? [chainAfter(identifier)]
          : (namesOf(membersTaken(identifier)) ?? []).map((name) => [name])
      }),
    )
  const passedOn = record.indirectExports.flatMap((entry) =>
    entry.request === request ? [entry.imported] : [],
  )
  const read = [...groupBy(chains, ([name]) => name!)]
    .filter(([name, group]) => !passedOn.includes(name) && group.every(({ length }) => length > 1))
    .map(([name, group]) => [name, group.map((chain) => chain.slice(1))] as const)
  return read.length > 0 ? Object.fromEntries(read) : undefined
}

export type Request = Pick<Dependency, 'request' | 'kind'>

/** Whether it may ask for a module anywhere but in its top-level statements. */
const mayHaveCalls = (code: string, { module }: ParseResult): boolean =>
  module.dynamicImports.length + module.importMetas.length > 0 || /\brequire\b/.test(code)

/** `readDependencies` without the names, which spares most modules a look at their scopes. */
export const readRequests = (code: string, parsed: ParseResult, record: ModuleRecord): Request[] =>
  mayHaveCalls(code, parsed)
    ? readDependencies(code, parsed, record)
    : [...new Set(record.requests.map(({ request }) => request))].map((request) => ({
        request,
        kind: 'static',
      }))

/** One for each kind of import of each request. Static ones come first, and each kind is in source order. */
export function readDependencies(code: string, parsed: ParseResult, record: ModuleRecord): Dependency[] {
  const { program } = parsed
  const dependencies = new Map<string, Dependency>()
  function add(request: string, kind: Dependency['kind'], names?: string[]): Dependency {
    const known = remember(dependencies, `${kind} ${request}`, () => ({ request, kind, names: [] }))
    const isListed = known.names && names && !JSX_RUNTIME.test(request)
    known.names = isListed ? [...new Set([...known.names!, ...names])].sort() : undefined
    return known
  }

  for (const { request, attributes } of record.requests) {
    const dependency = add(request, 'static', [])
    if (attributes) dependency.attributes = JSON.stringify(attributes)
  }
  for (const { request } of record.starExports) add(request, 'static')
  for (const { request, imported } of record.indirectExports)
    add(request, 'static', imported === undefined ? undefined : [imported])
  for (const { request, imported } of record.imports)
    if (imported !== undefined) add(request, 'static', [imported])

  // Most modules are spared the walk.
  const namespaces = record.imports.filter(({ imported }) => imported === undefined)
  if (namespaces.length > 0 || mayHaveCalls(code, parsed)) {
    const calls: Node[] = []
    const scopes = analyzeScopes(program, (node) => {
      if (node.type === 'ImportExpression' || node.type === 'NewExpression') calls.push(node)
    })
    for (const { request, local } of namespaces)
      add(request, 'static', namesReadFrom(scopes.topLevel.get(local)!))
    for (const call of calls) {
      const request = call.type === 'ImportExpression' ? stringValue(call.source) : urlRequest(call)
      if (request && call.type === 'NewExpression') add(request, 'url')
      else if (request) add(request, 'dynamic', namesOfDynamicImport(call, scopes))
    }
    for (const { request } of requireCalls(scopes)) add(request, 'require')
  }
  const dotted = record.imports.filter(({ local }) => code.includes(`${local}.`))
  for (const request of new Set(dotted.map((entry) => entry.request))) {
    const dependency = add(request, 'static', [])
    const chains = dependency.names && readMemberChains(request, record, analyzeScopes(program))
    if (chains) dependency.memberChains = chains
  }
  return [...dependencies.values()]
}

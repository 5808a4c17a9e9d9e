/** Cuts an ES module down to some of its exports. */
import { parentOf, type NodeOf } from '../../analysis/syntax-tree.js'
import type { ModuleRequest } from '../../analysis/module-record.js'
import { groupBy } from '../../common/group-by.js'
import { DEFAULT_VARIABLE, type ParsedModule, type Statement } from './statements.js'

/** What a copy imports its original by, for the names that the release holds. */
export const ORIGINAL = 'overrides:original'

export interface Selection {
  exports: Iterable<string>
  /** Exports that are taken from the original, and so need no code. */
  linked: ReadonlySet<string>
  /** Which statements stay for what they do: only those that complete a kept variable, all but declarations, or all that call anything. */
  effects: 'none' | 'statements' | 'calls'
}

export interface Kept {
  statements: Set<Statement>
  /** Those that the statements and the exports use, imports included. */
  variables: Set<string>
  /** The variables that come from the original, each with its exported name. */
  linked: Map<string, string>
}

export const variableOf = ({ record }: ParsedModule, exported: string): string | undefined => {
  const entry = record.localExports.find((other) => other.exported === exported)
  return entry && (entry.local ?? DEFAULT_VARIABLE)
}

export function keep(module: ParsedModule, { exports, linked, effects }: Selection): Kept {
  const links = new Map(
    module.record.localExports.flatMap(({ exported, local }) =>
      local && linked.has(exported) ? [[local, exported]] : [],
    ),
  )
  const makers = new Map<string, Statement[]>()
  for (const statement of module.statements)
    for (const name of [...statement.declares, ...statement.completes])
      makers.set(name, [...(makers.get(name) ?? []), statement])
  const imported = new Set(module.record.imports.map(({ local }) => local))
  const isForItsEffect = ({ isDeclaration, calls, completes }: Statement): boolean => {
    if (isDeclaration) return effects === 'calls' && calls
    return (
      effects !== 'none' &&
      (calls || completes.size === 0 || [...completes].some((name) => imported.has(name)))
    )
  }

  const kept: Kept = { statements: new Set(), variables: new Set(), linked: new Map() }
  const add = (statement: Statement): void => {
    kept.statements.add(statement)
    for (const name of [...statement.uses, ...statement.declares]) kept.variables.add(name)
  }
  module.statements.filter(isForItsEffect).forEach(add)
  for (const name of exports) {
    const variable = linked.has(name) ? undefined : variableOf(module, name)
    if (variable) kept.variables.add(variable)
  }
  // A Set's iterator also visits what is added on the way.
  for (const name of kept.variables) {
    if (links.has(name)) kept.linked.set(name, links.get(name)!)
    else if (!imported.has(name)) makers.get(name)?.forEach(add)
  }
  // A declaration that stays for another of its variables declares this one too.
  for (const { declares } of kept.statements) for (const name of declares) kept.linked.delete(name)
  return kept
}

const quote = JSON.stringify

export const reexport = (imported: string | undefined, exported: string, from: string): string =>
  imported === undefined
    ? `export * as ${quote(exported)} from ${quote(from)};`
    : `export { ${quote(imported)} as ${quote(exported)} } from ${quote(from)};`

function statementCode({ node }: Statement, code: string): string {
  const text = code.slice(node.start, node.end)
  return node.type === 'VariableDeclarator'
    ? `${(parentOf(node) as NodeOf<'VariableDeclaration'>).kind} ${text};`
    : `${text};`
}

export interface Passing {
  /** For each name that `export *` gives: the statement's specifier. */
  starred: ReadonlyMap<string, string>
  /** Whether an import that no kept code uses must still run. */
  mustRun(request: ModuleRequest): boolean
  /** `export *` statements that stay as they are. */
  keepsStars: boolean
}

/** The module's text with only what was kept. Imports stay in their order, which is the order that they run in. */
export function writeKept(module: ParsedModule, kept: Kept, selection: Selection, passing: Passing): string {
  const { record, code } = module
  const wanted = new Set(selection.exports)
  const own = new Set([...wanted].filter((name) => !selection.linked.has(name)))
  const lines = new Map<number, string[]>(record.requests.map(({ statement }) => [statement, []]))

  const used = record.imports.filter(({ local }) => kept.variables.has(local))
  for (const [statement, entries] of groupBy(used, (entry) => entry.statement)) {
    const named = entries.flatMap(({ imported, local }) =>
      imported === undefined ? [] : `${quote(imported)} as ${local}`,
    )
    const namespaces = entries.flatMap(({ imported, local }) =>
      imported === undefined ? `* as ${local}` : [],
    )
    const clauses = named.length ? [...namespaces, `{ ${named.join(', ')} }`] : namespaces
    lines
      .get(statement)!
      .push(...clauses.map((clause) => `import ${clause} from ${quote(entries[0]!.request)};`))
  }
  for (const { statement, request, imported, exported } of record.indirectExports)
    if (own.has(exported)) lines.get(statement)!.push(reexport(imported, exported, request))
  for (const { statement, request } of record.starExports) {
    const names = [...own].filter((name) => passing.starred.get(name) === request)
    lines.get(statement)!.push(...names.map((name) => reexport(name, name, request)))
    if (passing.keepsStars) lines.get(statement)!.push(`export * from ${quote(request)};`)
  }
  const imports = record.requests.flatMap((entry) => {
    const written = lines.get(entry.statement)!
    return written.length || !passing.mustRun(entry) ? written : `import ${quote(entry.request)};`
  })

  const locals = record.localExports.filter(({ exported, local }) => local && own.has(exported))
  return [
    ...[...kept.linked].map(
      ([local, name]) => `import { ${quote(name)} as ${local} } from ${quote(ORIGINAL)};`,
    ),
    ...[...wanted].filter((name) => !own.has(name)).map((name) => reexport(name, name, ORIGINAL)),
    ...imports,
    ...module.statements
      .filter((statement) => kept.statements.has(statement))
      .map((statement) => statementCode(statement, code)),
    `export { ${locals.map(({ exported, local }) => `${local} as ${quote(exported)}`).join(', ')} };`,
  ].join('\n')
}

/**
 * A module's `import` and `export` statements, as the language's Source Text Module Record lists them.
 * It is plain data, so a bundler can cache it. TypeScript's type-only forms are left out.
 */
import { boundNames, stringValue, type Node, type NodeOf, type Program } from './syntax-tree.js'

/** An `import` or `export … from` statement. */
export interface ModuleRequest {
  request: string
  /** What follows `with`. */
  attributes?: Record<string, string>
  /** Its index in the program's body. The entries that it makes have the same. */
  statement: number
}

/** A name that is taken from another module. */
interface TakenName extends ModuleRequest {
  /** Absent for the whole namespace. */
  imported?: string
  /** Where the name is written. */
  start: number
}

export interface ImportEntry extends TakenName {
  local: string
}

/** From `export { a } from`, from `export * as a from`, or from exporting an import. */
export interface IndirectExport extends TakenName {
  exported: string
}

export interface LocalExport {
  exported: string
  /** Absent for a default export that declares no variable. `export default a` is one: it copies a value. */
  local?: string
}

export interface ModuleRecord {
  /** In source order, which is the order that they run in. */
  requests: ModuleRequest[]
  imports: ImportEntry[]
  localExports: LocalExport[]
  indirectExports: IndirectExport[]
  starExports: ModuleRequest[]
}

export const emptyRecord = (): ModuleRecord => ({
  requests: [],
  imports: [],
  localExports: [],
  indirectExports: [],
  starExports: [],
})

/** Its own names, without those that `export *` brings. */
export const ownExportNames = (record: Pick<ModuleRecord, 'localExports' | 'indirectExports'>): string[] =>
  [...record.localExports, ...record.indirectExports].map(({ exported }) => exported)

const nameOf = (node: Node): string => (node.type === 'Identifier' ? node.name : stringValue(node)!)

const isTypeOnly = (node: Node): boolean =>
  ('importKind' in node && node.importKind === 'type') ||
  ('exportKind' in node && node.exportKind === 'type') ||
  node.type === 'TSInterfaceDeclaration' ||
  node.type === 'TSDeclareFunction'

type Statement = NodeOf<'ImportDeclaration' | 'ExportNamedDeclaration' | 'ExportAllDeclaration'>

function addRequest(record: ModuleRecord, node: Statement, statement: number): void {
  const from: ModuleRequest = { request: node.source!.value, statement }
  if (node.attributes?.length)
    from.attributes = Object.fromEntries(node.attributes.map(({ key, value }) => [nameOf(key), value.value]))
  record.requests.push(from)

  if (node.type === 'ExportAllDeclaration') {
    const { exported } = node
    if (exported) record.indirectExports.push({ ...from, exported: nameOf(exported), start: exported.start })
    else record.starExports.push(from)
    return
  }
  for (const item of node.specifiers) {
    if (isTypeOnly(item)) continue
    const taken = { ...from, start: item.start }
    const local = nameOf(item.local)
    if (item.type === 'ExportSpecifier')
      record.indirectExports.push({ ...taken, imported: local, exported: nameOf(item.exported) })
    else if (item.type === 'ImportNamespaceSpecifier') record.imports.push({ ...taken, local })
    else {
      const imported = item.type === 'ImportSpecifier' ? nameOf(item.imported) : 'default'
      record.imports.push({ ...taken, imported, local })
    }
  }
}

function exportsOfVariables(node: Node): LocalExport[] {
  if (node.type === 'ExportDefaultDeclaration') {
    const { declaration } = node
    if (isTypeOnly(declaration)) return []
    const [local] = declaration.type.endsWith('Declaration') ? boundNames(declaration) : []
    return [local ? { exported: 'default', local } : { exported: 'default' }]
  }
  if (node.type !== 'ExportNamedDeclaration') return []
  if (node.declaration && !isTypeOnly(node.declaration))
    return boundNames(node.declaration).map((local) => ({ exported: local, local }))
  return node.specifiers
    .filter((item) => !isTypeOnly(item))
    .map(({ exported, local }) => ({ exported: nameOf(exported), local: nameOf(local) }))
}

/** It reads the top-level statements alone. */
export function readModuleRecord(program: Program): ModuleRecord {
  const record = emptyRecord()
  const variables = program.body.flatMap((node, statement) => {
    if (isTypeOnly(node)) return []
    if (!('source' in node && node.source)) return exportsOfVariables(node)
    addRequest(record, node, statement)
    return []
  })

  const imports = new Map(record.imports.map(({ local, ...taken }) => [local, taken]))
  for (const entry of variables) {
    const taken = entry.local && imports.get(entry.local)
    if (taken) record.indirectExports.push({ ...taken, exported: entry.exported })
    else record.localExports.push(entry)
  }
  return record
}

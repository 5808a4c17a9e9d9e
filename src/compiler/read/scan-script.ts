/** Finds what a module imports and exports, and every place in it that must be rewritten. */
import { readModuleRecord, type ModuleRecord } from '../../analysis/module-record.js'
import { analyzeScopes, type Variable } from '../../analysis/scopes.js'
import {
  isCallee,
  memberOf,
  parentOf,
  stringValue,
  type Node,
  type NodeOf,
} from '../../analysis/syntax-tree.js'
import { findTopLevelAwait } from '../../analysis/top-level-await.js'
import { remember } from '../../common/remember.js'
import type { ExportOf, ToolchainRecord } from '../../manifest/format.js'
import { asWarning, errorAt, InputError, MOST_PER_FILE, tooMany } from '../diagnostics.js'
import { own } from '../release.js'
import { bundlerFeatureAt } from './bundler-features.js'
import { chainFrom, constantAt, isUnreachable } from './constants.js'
import { alternativesOf, constructs, namesTaken, patternOf } from './import-forms.js'
import type { Binding, ImportedName, Request, ScriptScan } from './script-scan.js'
import { locate, type Script } from './transpile.js'
import { isAssigned, isInTry, isTypeofOperand } from './uses.js'

/** What the app's build did for the original, and so must be done for this file. */
export interface Inheritance extends Pick<ToolchainRecord, 'injected' | 'redirected' | 'prelude'> {
  /** The bundler read the original as CommonJS, so a file with no import or export is too. */
  replacesCommonjs?: boolean
}

type FreeName = [node: Node, name: string]

const ENVIRONMENT = new Set(['module', 'exports', 'require', 'global', 'import.meta'])

/** A start that names a folder, so that the modules which it may lead to can be listed. */
const FOLDER_PREFIX = /^[^/:][^:]*\/[^:]*$|^\.\//

class Scanner {
  readonly scan: ScriptScan = {
    requests: [],
    references: [],
    exports: new Map(),
    stars: [],
    mutations: new Set(),
    constants: new Map(),
    environment: [],
    freeNames: [],
    commonjs: false,
    strict: true,
    diagnostics: [],
  }
  private readonly script: Script
  private readonly inheritance: Inheritance
  /** The imports that are written nowhere in the file, by logical path. */
  private readonly implied = new Map<string, Request>()

  constructor(script: Script, inheritance: Inheritance) {
    this.script = script
    this.inheritance = inheritance
  }

  run(define: Record<string, string>): void {
    const { program } = this.script
    const { scan } = this
    const metas: FreeName[] = []
    const dynamic: NodeOf<'ImportExpression'>[] = []
    const scopes = analyzeScopes(program, (node) => {
      if (node.type === 'MetaProperty' && node.meta.name === 'import') metas.push([node, 'import.meta'])
      else if (node.type === 'ImportExpression') dynamic.push(node)
    })
    scan.awaits = findTopLevelAwait(program)?.start

    const identifiers = new Set(scopes.globals.map(({ identifier }) => identifier))
    const variables = [...[...identifiers].map((node): FreeName => [node, node.name]), ...metas].filter(
      ([node, name]) => {
        const constant = constantAt(node, name, define)
        if (constant) scan.constants.set(constant.node, constant.code)
        return !constant
      },
    )

    for (const path of this.inheritance.prelude ?? []) this.impliedRequest(path, program)
    const free = variables.filter(([node, name]) => !this.inject(node, name))
    this.readStatements(readModuleRecord(program), scopes.topLevel)
    for (const node of dynamic) if (!this.isLeftToBrowser(node)) this.call('dynamic', node, node.source)

    const exported = program.body.some((node) => node.type.startsWith('Export'))
    const imported = program.body.some((node) => node.type === 'ImportDeclaration')
    const usesModuleExports = free.some(
      ([node, name]) => name === 'exports' || (name === 'module' && memberOf(node)?.name === 'exports'),
    )
    scan.commonjs = !exported && (usesModuleExports || (!imported && !!this.inheritance.replacesCommonjs))
    if (!scan.commonjs) scan.wrapperExports = free.find(([, name]) => name === 'exports')?.[0]
    scan.strict = !scan.commonjs || imported
    this.readFreeNames(free, usesModuleExports)
  }

  private report(code: string, start: number, message: string, isWarning = false): void {
    const { diagnostics } = this.scan
    if (diagnostics.length > MOST_PER_FILE) throw new InputError(tooMany(this.script.file))
    const diagnostic = errorAt(code, this.script.file, locate(this.script, start), message)
    diagnostics.push(isWarning ? asWarning(diagnostic) : diagnostic)
  }

  private request(kind: Request['kind'], node: Node, start: number, specifier: string): Request {
    const request: Request = { kind, node, start, specifier, names: [], whole: kind !== 'import' }
    this.scan.requests.push(request)
    return request
  }

  private impliedRequest(path: string, cause: Node): Request {
    return remember(this.implied, path, () =>
      Object.assign(this.request('import', cause, cause.start, path), { isLogicalPath: true }),
    )
  }

  private impliedBinding([path, name]: ExportOf, cause: Node): Binding {
    return { request: this.impliedRequest(path, cause), name }
  }

  /** Binds a free name as the app's auto-imports or ProvidePlugin would, if they know it. */
  private inject(root: Node, rootName: string): boolean {
    const { injected } = this.inheritance
    const use =
      injected &&
      chainFrom(root, rootName)
        .reverse()
        .find(({ name }) => own(injected, name))
    if (!use || isAssigned(use.node)) return false
    const binding = this.impliedBinding(injected[use.name]!, use.node)
    this.scan.references.push([use.node, binding])
    this.noteUses(binding, use.node.start, [use.node])
    // A polyfill of `process` has no more variables than the page has.
    if (rootName === 'process' && memberOf(root)?.name === 'env' && !isUnreachable(root, this.scan.constants))
      this.scan.freeNames.push([root, rootName])
    return true
  }

  private readStatements(record: ModuleRecord, variables: ReadonlyMap<string, Variable>): void {
    const { scan } = this
    const { redirected = [] } = this.inheritance
    const requests = new Map<number, Request>()
    for (const { request: specifier, statement } of record.requests) {
      const node = this.script.program.body[statement] as NodeOf<'ImportDeclaration'>
      requests.set(statement, this.request('import', node, node.source.start, specifier))
    }
    /** By statement: whether any of its names still comes from the module that it names. */
    const isNeeded = new Map<number, boolean>()
    const bindingOf = ({ statement, imported = '*' }: { statement: number; imported?: string }): Binding => {
      const request = requests.get(statement)!
      const moved = redirected.find(
        ({ specifier, name }) => specifier === request.specifier && name === imported,
      )
      isNeeded.set(statement, isNeeded.get(statement) || !moved)
      return moved ? this.impliedBinding(moved.to, request.node) : { request, name: imported }
    }

    for (const entry of record.imports)
      this.readImport(variables.get(entry.local)!, bindingOf(entry), entry.start)
    for (const entry of record.indirectExports) {
      const binding = bindingOf(entry)
      scan.exports.set(entry.exported, binding)
      // The export of an import has been counted as a use of that import.
      if (requests.get(entry.statement)!.node.type === 'ImportDeclaration') continue
      if (binding.name === '*') binding.request.whole = true
      else binding.request.names.push({ name: binding.name, start: entry.start, use: 'read' })
    }
    for (const { statement } of record.starExports)
      scan.stars.push(Object.assign(requests.get(statement)!, { whole: true }))
    for (const { exported, local } of record.localExports) {
      scan.exports.set(exported, local ?? null)
      if (local) this.readWrites(variables.get(local))
    }
    const replaced = new Set(
      [...isNeeded].flatMap(([statement, needed]) => (needed ? [] : requests.get(statement))),
    )
    scan.requests = scan.requests.filter((request) => !replaced.has(request))
  }

  private readImport({ references }: Variable, binding: Binding, start: number): void {
    for (const reference of references) {
      const node = reference.identifier
      if (reference.isWrite())
        this.report('syntax', node.start, `The import "${node.name}" cannot be assigned.`)
      if (parentOf(node).type !== 'ExportSpecifier') this.scan.references.push([node, binding])
    }
    this.noteUses(
      binding,
      start,
      references.map(({ identifier }) => identifier),
    )
  }

  private noteUses({ request, name }: Binding, start: number, nodes: Node[]): void {
    const uses = nodes.filter((node) => !isUnreachable(node, this.scan.constants))
    if (name !== '*' && name !== 'module.exports')
      return void request.names.push({ name, start, use: uses.length ? 'read' : 'unused' })
    const taken = uses.map((node) => (name === '*' ? namesTaken(node) : undefined))
    if (taken.includes(undefined)) request.whole = true
    const members = taken.flatMap((names): ImportedName[] => names ?? [])
    const probed = new Set(members.filter(({ use }) => use === 'probed').map((member) => member.name))
    for (const member of members)
      request.names.push(probed.has(member.name) ? { ...member, use: 'probed' } : member)
  }

  private readWrites(variable: Variable | undefined): void {
    for (const reference of variable?.references ?? []) {
      if (!reference.isWrite() || reference.init) continue
      let node = parentOf(reference.identifier)
      while (/Pattern$|^Property$|^RestElement$/.test(node.type)) node = parentOf(node)
      if (node.type === 'AssignmentExpression' || node.type === 'UpdateExpression')
        this.scan.mutations.add(node)
      else if (node.type === 'ForOfStatement' || node.type === 'ForInStatement')
        this.scan.mutations.add(node.body)
    }
  }

  private isLeftToBrowser(node: NodeOf<'ImportExpression'>): boolean {
    const comments = this.script.code.slice(node.start, node.source.start)
    return (
      /webpackIgnore:\s*true|@vite-ignore/.test(comments) ||
      /^(?:https?:)?\/\//.test(stringValue(node.source) ?? '')
    )
  }

  /** Adds the request of an `import()`, `require()` or `new URL()`, unless its specifier is the browser's to resolve. */
  private call(kind: Request['kind'], node: Node, source: Node): void {
    const fixed = stringValue(source)
    const alternatives = fixed === undefined ? alternativesOf(source) : undefined
    const [prefix, suffix] = patternOf(source)
    const isOpen = fixed === undefined && !alternatives && !FOLDER_PREFIX.test(prefix)
    if (isOpen && kind !== 'require') return
    const value = kind === 'require' ? node : parentOf(node).type === 'AwaitExpression' && parentOf(node)
    const names = value && fixed !== undefined ? namesTaken(value) : undefined
    Object.assign(this.request(kind, node, source.start, isOpen ? '' : prefix), {
      names: names ?? [],
      whole: !names,
      suffix: fixed === undefined ? suffix : undefined,
      alternatives,
      guarded: kind === 'require' && isInTry(node),
      unreachable: isUnreachable(node, this.scan.constants),
    })
  }

  /** For the `import.meta.url` of `new URL('./logo.png', import.meta.url)`. */
  private readUrlBase(base: Node): void {
    const call = parentOf(base) as NodeOf<'NewExpression'>
    const source = constructs(call, /^URL$/) && call.arguments[1] === base ? call.arguments[0] : undefined
    if (!source || /^(?:[a-z]+:|\/|\.*\/?$)/i.test(stringValue(source) ?? 'pattern')) return
    if (!constructs(parentOf(call), /^(?:Shared)?Worker$/)) return this.call('url', call, source)
    const message =
      'Only the bundler can build a worker.\nWrap the original, or give the full URL of a script.'
    this.report('unsupported', source.start, message)
  }

  private readFreeNames(free: FreeName[], usesModuleExports: boolean): void {
    const { scan } = this
    const tested = new Set(free.flatMap(([node, name]) => (isTypeofOperand(node) ? name : [])))
    const context = {
      tested,
      usesModuleExports,
      hasExports: !scan.commonjs,
      replacesCommonjs: !!this.inheritance.replacesCommonjs,
    }
    for (const [node, name] of free) {
      const isLive = !isUnreachable(node, scan.constants)
      const feature = isLive ? bundlerFeatureAt(node, name, context) : undefined
      if (feature) this.report('unsupported', node.start, feature.message, feature.isOptional)
      else if (isLive && !tested.has(name)) scan.freeNames.push([node, name])

      const source =
        name === 'require' && isCallee(node) && (parentOf(node) as NodeOf<'CallExpression'>).arguments[0]
      const member = memberOf(node)
      if (source && !feature) this.call('require', parentOf(node), source)
      // As in a browser, an ES module has no `exports`.
      else if (ENVIRONMENT.has(name) && (name !== 'exports' || scan.commonjs))
        scan.environment.push([node, name])
      else if (name === 'process' && member?.name === 'env' && !tested.has(name))
        scan.environment.push([node, name])
      if (name === 'import.meta' && member?.name === 'url') this.readUrlBase(member.node)
    }
  }
}

export function scanScript(
  script: Script,
  define: Record<string, string>,
  inheritance: Inheritance = {},
): ScriptScan {
  const scanner = new Scanner(script, inheritance)
  scanner.run(define)
  return scanner.scan
}

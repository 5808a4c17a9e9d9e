/** Finds what a module imports and exports, and every place in it that must be rewritten. */
import type { Identifier, Program } from 'acorn'
import { analyze, type Variable } from 'eslint-scope'
import { chainFrom, constantAt, isUnreachable } from './constants.js'
import { asWarning, errorAt, InputError, MOST_PER_FILE, tooMany } from '../diagnostics.js'
import type { Binding, ScriptScan, ImportedName, Request } from './script-scan.js'
import { isCallOf, isInTry, nameOf, namesTaken, patternOf } from './import-forms.js'
import { isTopLevel, memberOf, parentOf, stringValue, walk, type Node } from './syntax-tree.js'
import { locate, type Script } from './transpile.js'
import type { Diagnostic } from '../types.js'

const ENVIRONMENT = new Set(['module', 'exports', 'require', 'global'])
const BUNDLER_CALL =
  /^(?:require\.(?:context|ensure|resolve|resolveWeak)|import\.meta\.(?:glob|webpackContext))$/
const CONSTANT_LIKE =
  /^(?:(?:process|import\.meta)\.env\.[^.]+|__[A-Z][A-Z\d_]*__$|__webpack_\w+|__(?:dir|file)name$)/

class Scanner {
  readonly scan: ScriptScan
  private readonly script: Script
  private readonly define: Record<string, string>
  /** The unknown constants that have been seen. */
  private readonly warned = new Set<string>()
  private readonly bindings = new Map<string, Binding & { start: number }>()

  constructor(script: Script, define: Record<string, string>) {
    this.script = script
    this.define = define
    this.scan = {
      requests: [],
      references: [],
      exports: new Map(),
      stars: [],
      mutations: new Set(),
      constants: new Map(),
      environment: [],
      commonjs: false,
      strict: true,
      diagnostics: [],
    }
  }

  run(): void {
    const { program } = this.script
    const { scan } = this
    const sourceType = program.sourceType === 'module' ? 'module' : 'commonjs'
    const scopes = analyze(program as never, { ecmaVersion: 2022, sourceType, ignoreEval: true })
    const top = scopes.globalScope!.childScopes[0]!

    const metas: Node[] = []
    const dynamic: (Node & { type: 'ImportExpression' })[] = []
    walk(program, (node) => {
      if (node.type === 'MetaProperty' && node.meta.name === 'import') metas.push(node)
      else if (node.type === 'ImportExpression') dynamic.push(node)
      else if (
        node.type === 'AwaitExpression' ||
        ('await' in node && node.await) ||
        ('kind' in node && node.kind === 'await using')
      ) {
        if (isTopLevel(node)) scan.awaits ??= node.start
      }
    })

    const free = [...new Set(scopes.globalScope!.through.map(({ identifier }) => identifier as Identifier))]
    const roots = [
      ...free.map((node): [Node, string] => [node, node.name]),
      ...metas.map((node): [Node, string] => [node, 'import.meta']),
    ].filter(([node, name]) => {
      const constant = constantAt(node, name, this.define)
      if (constant) scan.constants.set(constant.node, constant.code)
      return !constant
    })

    this.declarations(program, (node) => scopes.getDeclaredVariables(node as never).map(({ name }) => name))
    for (const [local, binding] of this.bindings) this.uses(top.set.get(local)!, binding)
    for (const local of scan.exports.values()) if (typeof local === 'string') this.writes(top.set.get(local))
    for (const node of dynamic) if (!this.isLeftToBrowser(node)) this.call('dynamic', node, node.source)
    for (const [node, name] of roots) this.freeName(node, name)

    const exported = program.body.some((node) => node.type.startsWith('Export'))
    const imported = program.body.some((node) => node.type === 'ImportDeclaration')
    scan.commonjs =
      !exported &&
      scan.environment.some(
        ([node, name]) => name === 'exports' || (name === 'module' && memberOf(node)?.name === 'exports'),
      )
    scan.strict = !scan.commonjs || imported
  }

  private report(code: string, start: number, message: string): Diagnostic {
    if (this.scan.diagnostics.length > MOST_PER_FILE) throw new InputError(tooMany(this.script.file))
    return errorAt(code, this.script.file, locate(this.script, start), message)
  }

  private request(kind: Request['kind'], node: Node, source: Node, specifier: string): Request {
    const request: Request = {
      kind,
      node,
      start: source.start,
      specifier,
      names: [],
      whole: kind !== 'import',
    }
    this.scan.requests.push(request)
    return request
  }

  private declarations(program: Program, declaredBy: (node: Node) => string[]): void {
    const { exports, stars } = this.scan
    for (const node of program.body) {
      const source = 'source' in node ? node.source : undefined
      const request = source && this.request('import', node, source, String(source.value))
      if (node.type === 'ImportDeclaration') {
        for (const item of node.specifiers) {
          const fallback = item.type === 'ImportDefaultSpecifier' ? 'default' : '*'
          const name = item.type === 'ImportSpecifier' ? nameOf(item.imported) : fallback
          this.bindings.set(item.local.name, { request: request!, name, start: item.start })
        }
      } else if (node.type === 'ExportAllDeclaration') {
        request!.whole = true
        if (node.exported) exports.set(nameOf(node.exported), { request: request!, name: '*' })
        else stars.push(request!)
      } else if (node.type === 'ExportDefaultDeclaration') {
        const { declaration } = node
        const named = declaration.type === 'FunctionDeclaration' || declaration.type === 'ClassDeclaration'
        exports.set('default', (named && declaration.id?.name) || null)
      } else if (node.type === 'ExportNamedDeclaration') {
        const { declaration } = node
        if (declaration) {
          const names =
            declaration.type === 'VariableDeclaration' ? declaredBy(declaration) : [declaration.id.name]
          for (const name of names) exports.set(name, name)
        }
        for (const { local, exported } of node.specifiers) {
          const name = nameOf(local)
          request?.names.push({ name, start: local.start, use: 'read' })
          exports.set(nameOf(exported), request ? { request, name } : name)
        }
      }
    }
    for (const [name, local] of exports)
      if (typeof local === 'string' && this.bindings.has(local)) exports.set(name, this.bindings.get(local)!)
  }

  private uses(variable: Variable, binding: Binding & { start: number }): void {
    const { request, name, start } = binding
    const members: ImportedName[] = []
    let used = false
    for (const reference of variable.references) {
      const node = reference.identifier as Identifier
      if (reference.isWrite())
        this.scan.diagnostics.push(
          this.report('syntax', node.start, `The import "${node.name}" cannot be assigned.`),
        )
      if (parentOf(node).type !== 'ExportSpecifier') this.scan.references.push([node, binding])
      if (isUnreachable(node, this.scan.constants)) continue
      used = true
      const taken = name === '*' ? namesTaken(node) : []
      if (taken) members.push(...taken)
      else request.whole = true
    }
    const probed = new Set(members.filter(({ use }) => use === 'probed').map((member) => member.name))
    for (const member of members)
      request.names.push(probed.has(member.name) ? { ...member, use: 'probed' } : member)
    if (name !== '*') request.names.push({ name, start, use: used ? 'read' : 'unused' })
  }

  private writes(variable: Variable | undefined): void {
    for (const reference of variable?.references ?? []) {
      if (!reference.isWrite() || reference.init) continue
      let node = parentOf(reference.identifier as Identifier)
      while (/Pattern$|^Property$|^RestElement$/.test(node.type)) node = parentOf(node)
      if (node.type === 'AssignmentExpression' || node.type === 'UpdateExpression')
        this.scan.mutations.add(node)
    }
  }

  private isLeftToBrowser(node: Node & { type: 'ImportExpression' }): boolean {
    const comments = this.script.code.slice(node.start, node.source.start)
    return (
      /webpackIgnore:\s*true|@vite-ignore/.test(comments) ||
      /^(?:https?:)?\/\//.test(stringValue(node.source) ?? '')
    )
  }

  /** Adds the request of an `import()`, `require()` or `new URL()`, if its specifier says enough. */
  private call(kind: Request['kind'], node: Node, source: Node): boolean {
    const fixed = stringValue(source)
    const pattern = fixed === undefined ? patternOf(source) : undefined
    if (fixed === undefined && !/^[^/:][^:]*\/[^:]*$|^\.\//.test(pattern?.[0] ?? '')) return false
    const value = kind === 'require' ? node : parentOf(node).type === 'AwaitExpression' && parentOf(node)
    const names = value && fixed !== undefined ? namesTaken(value) : undefined
    Object.assign(this.request(kind, node, source, fixed ?? pattern![0]), {
      names: names ?? [],
      whole: !names,
      suffix: pattern?.[1],
      guarded: kind === 'require' && isInTry(node),
      unreachable: isUnreachable(node, this.scan.constants),
    })
    return true
  }

  private freeName(node: Node, name: string): void {
    const { scan } = this
    const parent = parentOf(node)
    if (name === 'require' && parent.type === 'CallExpression' && parent.callee === node) {
      const [source] = parent.arguments
      if (source && this.call('require', parent, source)) return
    }
    const chain = chainFrom(node, name)
    if (chain[1]?.name === 'import.meta.url') {
      const call = parentOf(chain[1].node)
      const isUrl = call.type === 'NewExpression' && isCallOf(call, /^URL$/)
      const source = isUrl && call.arguments[1] === chain[1].node ? call.arguments[0] : undefined
      const external = /^(?:[a-z]+:|\/|\.*\/?$)/i.test(stringValue(source) ?? 'pattern')
      if (source && !external && isCallOf(parentOf(call), /^(?:Shared)?Worker$/)) {
        const message =
          'Only the bundler can build a worker.\nWrap the original, or give the full URL of a script.'
        scan.diagnostics.push(this.report('unsupported', source.start, message))
      } else if (source && !external) this.call('url', call, source)
    }
    if (name === 'import.meta' || ENVIRONMENT.has(name)) scan.environment.push([node, name])

    if (chain.some((link) => link.name === this.script.pragma) && !this.warned.has(name)) {
      this.warned.add(name)
      const message = `JSX compiles to ${this.script.pragma} here, but "${name}" is not imported.\nImport it, unless the page has it as a global.`
      scan.diagnostics.push(asWarning(this.report('jsx', node.start, message)))
    }

    const call = chain.find((link) => BUNDLER_CALL.test(link.name))
    const constant = CONSTANT_LIKE.exec(chain[chain.length - 1]!.name)?.[0]
    if ((!call && !constant) || isUnreachable(node, scan.constants)) return
    if (call) {
      const message = `${call.name} needs the bundler.\nUse import() with a template, or wrap the original.`
      scan.diagnostics.push(this.report('unsupported', node.start, message))
    } else if (
      this.warned.size < MOST_PER_FILE / 2 &&
      this.warned.size < this.warned.add(constant!).size &&
      !new RegExp(`\\btypeof\\s+${name}\\b`).test(this.script.code)
    ) {
      const message =
        `${constant} is not a build-time constant of this release, so it is read from the page.\n` +
        "If it should be one, add it to the plugin's `define` option."
      scan.diagnostics.push(asWarning(this.report('unknown-constant', node.start, message)))
    }
  }
}

export function scanScript(script: Script, define: Record<string, string>): ScriptScan {
  const scanner = new Scanner(script, define)
  scanner.run()
  return scanner.scan
}

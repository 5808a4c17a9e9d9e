/** Rewrites one module as the body of a function that takes a `Scope`. */
import { tokenizer, tokTypes, type Token } from 'acorn'
import { MagicString } from 'magic-string'
import { declareComponents, shareBindings } from './emit-components.js'
import { chainFrom } from '../read/constants.js'
import { freshName } from '../fingerprint.js'
import { isAsyncEdge, type Edge } from '../link/graph.js'
import { membersHeld } from '../link/trimmed.js'
import { isNamespace, type Target } from '../link/resolve.js'
import type { Binding, ScriptScan, Request } from '../read/script-scan.js'
import { ancestry, parentOf, walk, type Node } from '../../analysis/syntax-tree.js'
import { isAssigned, isInvoked, isTopLevel } from '../read/uses.js'
import type { Script } from '../read/transpile.js'
import type { Unit } from '../read/unit.js'

export interface Emitted {
  /** The function's opening, up to where the source starts. */
  head: string
  body: MagicString
  tail: string
  /** The name of the `Scope`. */
  scope: string
}

const quote = JSON.stringify
const member = (name: string): string => (/^[a-z_$][\w$]*$/i.test(name) ? `.${name}` : `[${quote(name)}]`)

/** The names to ask the runtime for, which tell it the chunks to look in. */
export function namesToRequire({ request, target: { module } }: Edge): string[] | undefined {
  if (!request || !module || module.exposed) return undefined
  // A barrel's names can lie in several chunks, and a namespace must have them all.
  if (request.whole) return module.exports?.length ? module.exports : undefined
  const names = request.names.filter(({ name, use }) => use === 'read' && module.exports?.includes(name))
  return names.length ? [...new Set(names.map(({ name }) => name))] : undefined
}

export const readsMembers = (edge: Edge): boolean =>
  !!edge.target.module?.trimmed &&
  membersHeld(edge.target.module).some((name) => namesToRequire(edge)?.includes(name))

/** Whether text that starts with `(` here would be read as a call on the line before. */
function startsStatement(node: Node): boolean {
  for (const [child, parent] of ancestry(node)) {
    if (child.start !== node.start) return false
    if (child.type === 'ExpressionStatement')
      return ['Program', 'BlockStatement', 'StaticBlock', 'SwitchCase'].includes(parent.type)
  }
  return false
}

/** The tree does not tell where keywords and brackets are. */
function endOfToken(code: string, from: number, isWanted: (token: Token) => boolean): number {
  const tokens = tokenizer(code.slice(from), { ecmaVersion: 'latest' })
  for (;;) {
    const token = tokens.getToken()
    if (isWanted(token)) return from + token.end
  }
}

/** What CommonJS code exports from inside its functions, and so perhaps only after it has run. */
const lateExports = ({ environment }: ScriptScan): string[] =>
  environment.flatMap(([node, name]) => {
    const chain = chainFrom(node, name)
    const last = chain[chain.length - 1]!
    const exported = /^(?:module\.)?exports\.([^.]+)$/.exec(last.name)?.[1]
    return exported && isAssigned(last.node) && !isTopLevel(node) ? exported : []
  })

class ModuleEmitter {
  readonly body: MagicString
  /** The name of the `Scope`, and the start of every other name that is added. */
  readonly scope: string
  private readonly unit: Unit
  private readonly script: Script
  private readonly scan: ScriptScan
  private readonly edges = new Map<Request, Edge[]>()
  private readonly variables = new Map<Request, string>()

  constructor(unit: Unit, script: Script, scan: ScriptScan, edges: Edge[]) {
    this.unit = unit
    this.script = script
    this.scan = scan
    this.body = new MagicString(script.code)
    this.scope = freshName('$o', script.code)
    for (const request of scan.requests) {
      this.edges.set(request, [])
      if (request.kind === 'import') this.variables.set(request, this.scope + this.variables.size)
    }
    for (const edge of edges) this.edges.get(edge.request!)!.push(edge)
  }

  private get(edge: Edge, load?: boolean): string {
    const { unit, module } = edge.target
    if (edge.isOwnNamespace)
      return load
        ? `${this.scope}.Promise.resolve(${this.scope}.module.exports)`
        : `${this.scope}.module.exports`
    if (unit) return `${this.scope}.${load ? 'loadHelper' : 'helper'}(${quote(unit.file)})`
    const names = namesToRequire(edge)
    if (readsMembers(edge) && !load) return `${this.scope}.getMembers(${quote(module.id)}, ${quote(names)})`
    return `${this.scope}.get${load ? '.load' : ''}(${quote(module.id)}${names ? `, ${quote(names)}` : ''})`
  }

  private view(value: string, { unit, module }: Target): string {
    // A key named `__esModule` does not make JSON a module.
    const isJson = (module?.type ?? unit?.content?.kind) === 'json'
    const asNode = isJson || (module?.type === 'commonjs' && this.unit.original?.nodeInterop)
    return `${this.scope}.view(${value}${asNode ? ', true' : ''})`
  }

  private read({ request, name }: Binding, node?: Node): string {
    const variable = this.variables.get(request)!
    // webpack lets code call the namespace of a CommonJS function.
    if (name === 'module.exports' || (name === '*' && node && isInvoked(node))) return variable
    const { target } = this.edges.get(request)![0]!
    const isHandedOn = name === '*' && !(node && parentOf(node).type === 'MemberExpression')
    // An override's own path gives the original, which the app's modules no longer see.
    if (isHandedOn && target.module && target.module !== this.unit.original && isNamespace(target))
      return `${this.scope}.whole(${quote(target.module.id)}, ${variable})`
    // A CommonJS value can gain properties after it is imported, so names are read from the value itself.
    const viewed = !isNamespace(target) && (name === '*' || name === 'default')
    return (viewed ? `${variable}v` : variable) + (name === '*' ? '' : member(name))
  }

  private replace(node: Node, code: string): void {
    const parent = parentOf(node)
    const holder = parent.type === 'AssignmentPattern' && parent.left === node ? parentOf(parent) : parent
    const key =
      holder.type === 'Property' && holder.shorthand && node.type === 'Identifier' ? `${node.name}: ` : ''
    const guard = code.startsWith('(') && startsStatement(node) ? ';' : ''
    this.body.update(node.start, node.end, guard + key + code, { storeName: node.type === 'Identifier' })
  }

  private rewriteExport(node: Node & { type: 'ExportDefaultDeclaration' }): void {
    const { declaration } = node
    const { body, script } = this
    const keywords = endOfToken(script.code, node.start, ({ type }) => type === tokTypes._default)
    if (this.scan.exports.get('default') !== null) body.update(node.start, keywords, ';')
    else if (declaration.type === 'FunctionDeclaration') {
      // It stays a declaration, as a cycle may call it before this module has run.
      body.update(node.start, keywords, ';')
      const parameters =
        endOfToken(script.code, declaration.start, ({ type }) => type === tokTypes.parenL) - 1
      body.appendLeft(parameters, ` ${this.scope}d`)
    } else {
      // As a property, an anonymous function or class is named "default", as it is in a module.
      body.update(node.start, keywords, `;const { default: ${this.scope}d } = { default:`)
      body.appendLeft(script.code[node.end - 1] === ';' ? node.end - 1 : node.end, ' };')
    }
  }

  private rewriteCall(request: Request): void {
    const { node, kind, specifier } = request
    const { scope, body } = this
    const edges = this.edges.get(request)!
    const value = (edge: Edge): string => {
      if (kind === 'url') return `${scope}.url(${this.get(edge)})`
      if (kind === 'require') return this.get(edge)
      const view = isNamespace(edge.target) ? '' : `.then((value) => ${this.view('value', edge.target)})`
      return this.get(edge, true) + view
    }
    const source = (
      node.type === 'ImportExpression' ? node.source : (node as { arguments: Node[] }).arguments[0]
    )!
    const [start, end] = kind === 'url' ? [source.start, source.end] : [node.start, node.end]
    // `import()` never throws, and never runs a module before the code after it.
    const later = kind === 'dynamic' ? `${scope}.Promise.resolve().then(() => ` : ''

    if (request.suffix === undefined) {
      const code = edges[0] ? value(edges[0]) : `${scope}.require(${quote(specifier)})`
      const call = later ? `${later}${code})` : code
      const constructed = [...ancestry(node)].some(([, { type }]) => type === 'NewExpression')
      if (kind === 'require' && constructed) this.replace(node, `(${call})`)
      else body.update(start, end, call)
      return
    }
    const choices = `{ ${edges.map((edge) => `${quote(edge.specifier)}: () => ${value(edge)}`).join(', ')} }`
    const open = later ? `${scope}.Promise.resolve(` : `${scope}.pick(${choices}, `
    const close = later ? `).then((specifier) => ${scope}.pick(${choices}, specifier))` : ')'
    if (kind === 'url') body.prependRight(start, open).appendLeft(end, close)
    else body.update(start, source.start, open).update(source.end, end, close)
  }

  rewrite(): void {
    const { scan, body, scope, script } = this
    if (script.code.startsWith('#!')) body.update(0, 2, '//')
    // In a module `a<!--b` is a comparison, and in a script it would start a comment.
    if (script.code.includes('<!--')) {
      walk(script.program, ({ type, start }) => {
        if (type === 'UnaryExpression' && script.code[start - 1] === '<') body.appendLeft(start, ' ')
      })
    }
    for (const [node, binding] of scan.references) {
      const value = this.read(binding, node)
      this.replace(node, isInvoked(node) && parentOf(node).type !== 'NewExpression' ? `(0, ${value})` : value)
    }
    for (const [node, code] of scan.constants) this.replace(node, `(${code})`)
    for (const [node, name] of scan.environment) {
      // Bundlers make a missing variable of `process.env` undefined, where a page would throw.
      if (name === 'process') this.replace(node, `(${scope}.global.process || { env: {} })`)
      else this.replace(node, `${scope}.${name.replace('import.', '')}`)
    }
    for (const request of scan.requests) if (request.kind !== 'import') this.rewriteCall(request)
    for (const { type, start, end } of scan.mutations) {
      if (type.endsWith('Expression')) body.prependRight(start, ` ${scope}.changed(`).appendLeft(end, ')')
      else body.prependRight(start, `{ ${scope}.changed(); `).appendLeft(end, ' }')
    }
    for (const node of script.program.body) {
      if (node.type === 'ExportDefaultDeclaration') this.rewriteExport(node)
      else if (node.type === 'ExportNamedDeclaration' && node.declaration)
        body.update(node.start, node.declaration.start, ';')
      else if (/^(?:Import|Export)/.test(node.type)) body.update(node.start, node.end, ';')
    }
  }

  /** A function that a cycle calls, or a name that it reads through here, may need an import that has not run yet. */
  private earlyImports(): string[] {
    const { scan, scope, script } = this
    const isReachedEarly =
      scan.stars.length > 0 ||
      [...scan.exports.values()].some((local) => local && typeof local === 'object') ||
      script.program.body.some(
        (node) => ('declaration' in node ? node.declaration : node)?.type === 'FunctionDeclaration',
      )
    return [...(isReachedEarly ? this.variables : [])].flatMap(([request, variable]) => {
      const edge = this.edges.get(request)![0]!
      const id = edge.target.module && !edge.isOwnNamespace ? `, ${quote(edge.target.module.id)}` : ''
      const isRead = request.whole || request.names.length > 0 || scan.stars.includes(request)
      return isRead && isNamespace(edge.target)
        ? `var ${variable} = ${scope}.early(() => ${this.get(edge)}${id});`
        : []
    })
  }

  /** The names that the original had from `export *`, which a cycle must find before their modules have run. */
  private starredNames(): string[] {
    const { scan, scope, unit } = this
    const kept = new Set(unit.original?.exports)
    const sources = scan.stars.flatMap((request) => {
      const { target } = this.edges.get(request)![0]!
      const names = (isNamespace(target) && target.module?.exports) || []
      const passed = names.filter((name) => name !== 'default' && kept.has(name) && !scan.exports.has(name))
      return passed.length > 0 ? `[() => ${this.variables.get(request)}, ${quote(passed)}]` : []
    })
    return sources.length > 0 ? [`${scope}.starNames([${sources.join(', ')}]);`] : []
  }

  /** What the language does before any module runs, so that a module which imports this one back finds its exports. */
  linking(): string[] {
    const { scan, scope } = this
    if (scan.commonjs) return []
    const getters = [...scan.exports].map(([name, local]) => {
      const value = local === null ? `${scope}d` : typeof local === 'string' ? local : this.read(local)
      return `${name === '__proto__' ? `[${quote(name)}]` : quote(name)}: () => ${value}`
    })
    return [`${scope}.define({ ${getters.join(', ')} });`, ...this.earlyImports(), ...this.starredNames()]
  }

  /** Runs the imports. */
  prologue(async: Set<Unit>, followed: string[]): string[] {
    const { scan, scope } = this
    const lines: string[] = []
    const namespaces = new Set(
      scan.references.flatMap(([, { request, name }]) => (name === '*' ? request : [])),
    )
    const awaited: string[] = []
    const afterwards: string[] = []
    for (const [request, variable] of this.variables) {
      const edge = this.edges.get(request)![0]!
      const waits = isAsyncEdge(edge, async)
      lines.push(`var ${variable}${waits ? 'p' : ''} = ${this.get(edge, waits)};`)
      if (waits) awaited.push(variable)
      const next = waits ? afterwards : lines
      const needsView =
        request.whole || request.names.some(({ name }) => name === 'default') || namespaces.has(request)
      if (!isNamespace(edge.target) && needsView)
        next.push(`var ${variable}v = ${this.view(variable, edge.target)};`)
      if (scan.stars.includes(request)) next.push(`${scope}.star(${variable});`)
    }
    const promises = awaited.map((variable) => `${variable}p`).join(', ')
    if (awaited.length) lines.push(`var [${awaited.join(', ')}] = await ${scope}.Promise.all([${promises}]);`)
    return [...lines, ...afterwards, ...followed.map((id) => `${scope}.follow(${quote(id)});`)]
  }
}

/**
 * A fork of an ES module can pause when it is linked, and so take its original's very place in a cycle.
 * Another override may import other modules, or its own original, so it starts the cycle afresh.
 */
export const canPause = ({ original, forkedFrom, content }: Unit): boolean =>
  !!original &&
  forkedFrom !== undefined &&
  (original.type ?? 'esm') === 'esm' &&
  content?.kind === 'script' &&
  !content.scan.commonjs

/** `followed` holds the IDs of exposed modules that it reaches through a barrel or a helper. */
export function emitModule(
  unit: Unit,
  edges: Edge[],
  async: Set<Unit>,
  followed: string[],
  framework?: string,
): Emitted {
  const { text, scan } = unit.content as { text: Script; scan: ScriptScan }
  const emitter = new ModuleEmitter(unit, text, scan, edges)
  emitter.rewrite()
  const { scope, body } = emitter
  if (framework === 'react' && !scan.commonjs) declareComponents(unit, edges, body, scope)
  if (framework === 'vue') shareBindings(unit, body, scope)
  const keyword = (async.has(unit) ? 'async function' : 'function') + (canPause(unit) ? '*' : '')
  const strict =
    scan.strict || text.program.body.some((node) => 'directive' in node && node.directive === 'use strict')
  const lines = [
    ...(strict ? ['"use strict";'] : []),
    ...emitter.linking(),
    ...(canPause(unit) ? [`if (${scope}.readEarly) yield;`] : []),
    ...emitter.prologue(async, followed),
  ].join('\n')
  if (!scan.commonjs) return { head: `${keyword} (${scope}) {\n${lines}\n`, scope, body, tail: '\n}' }
  // CommonJS has `exports` as its `this`, and may return anything.
  const late = lateExports(scan).filter((name) => unit.original?.exports?.includes(name))
  const reserve = late.length && !async.has(unit) ? `; ${scope}.reserve(${quote(late)})` : ''
  // To learn what an override leaves out, the runtime would run the original too, with its side effects.
  const complete =
    unit.forkedFrom !== undefined && unit.original!.type === 'commonjs'
      ? `${scope}.module.isComplete = true; `
      : ''
  const call = async.has(unit) ? 'return (async function' : '(function'
  return {
    head: `function (${scope}) { ${complete}${call} () {\n${lines}\n`,
    scope,
    body,
    tail: `\n}).call(${scope}.exports)${reserve} }`,
  }
}

/**
 * Tells whether a second copy of some of a module would behave as the first. It would not if the two had separate
 * variables that change, or separate objects that are known by their identity. In doubt, the answer is that it has state.
 */
import type { Reference, Variable } from '../../analysis/scopes.js'
import {
  ancestry,
  isFunction,
  keyName,
  parentOf,
  walk,
  type Node,
  type NodeOf,
} from '../../analysis/syntax-tree.js'
import { isChangedAt, isDeferred, isRunOnLoad } from '../../analysis/mutations.js'
import { variableOf } from './shake.js'
import { DEFAULT_VARIABLE, type ParsedModule, type Statement } from './statements.js'

/** These make values that any copy can stand in for. */
const STATELESS =
  /^(?:forwardRef|memo|lazy|createElement|jsxs?|defineComponent|defineAsyncComponent|create(?:Element|Text|Static)?VNode|cva|tv|styled|css|keyframes|z|yup|require)$/
const STATEFUL =
  /^(?:createContext|createRef|createSignal|createStore|(?:shallow)?[Rr]e(?:f|active)|customRef|computed|signal|atom|writable|readable|derived|proxy|observable|state|Symbol|random|randomUUID|now|use[A-Z]\w*)$/
const CONTAINERS = /^(?:Map|Set|WeakMap|WeakSet|Array|Object)$/
const STATEFUL_CLASSES =
  /^(?:EventTarget|Promise|Worker|BroadcastChannel|MessageChannel|WebSocket|AbortController|\w+Observer)$/

type Call = NodeOf<'CallExpression' | 'NewExpression' | 'TaggedTemplateExpression'>

export interface StateHost {
  /** The module that declares an import of `module`, and the name that it exports it as. */
  follow(module: ParsedModule, request: string, imported: string): Promise<[ParsedModule, string] | undefined>
}

export interface StateQuestion {
  module: ParsedModule
  /** What the copy would hold. */
  copied: ReadonlySet<Statement>
  /** What the copy or the release holds. Nothing else can run. */
  live: ReadonlySet<Statement>
  /** The variables that either exports, each with its exported name. */
  exported: ReadonlyMap<string, string>
  /** The app's own modules are held to more than packages are, as their importers change what they export. */
  isChangedByImporters?(exported: string): Promise<boolean>
}

const isCall = (node: Node): node is Call =>
  node.type === 'CallExpression' || node.type === 'NewExpression' || node.type === 'TaggedTemplateExpression'

const calleeOf = (call: Call): Node => (call.type === 'TaggedTemplateExpression' ? call.tag : call.callee)

/** The `a` of `a.b().c`. */
function rootOf(node: Node): Node {
  if (node.type === 'MemberExpression') return rootOf(node.object)
  if (node.type === 'SequenceExpression') return rootOf(node.expressions.at(-1)!)
  return isCall(node) ? rootOf(calleeOf(node)) : node
}

/** What a function is known by: its imported name, its variable or its property. */
function calledName({ record }: ParsedModule, callee: Node): string {
  if (callee.type === 'SequenceExpression') return keyName(callee.expressions.at(-1)!) ?? ''
  if (callee.type !== 'Identifier') return keyName(callee) ?? ''
  const imported = record.imports.find(({ local }) => local === callee.name)?.imported
  return imported && imported !== 'default' ? imported : callee.name
}

const changes = (reference: Reference): boolean =>
  (reference.isWrite() && !reference.init) || isChangedAt(reference.identifier)

/** The nodes that run when `root` does. */
function runWith(root: Node): Node[] {
  const nodes: Node[] = []
  walk(root, (node) => {
    nodes.push(node)
    return !isDeferred(node)
  })
  return nodes
}

class StateFinder {
  readonly #host: StateHost
  readonly #seen = new Set<Node>()

  constructor(host: StateHost) {
    this.#host = host
  }

  async makesState(module: ParsedModule, call: Call, isLenient = false): Promise<boolean> {
    const callee = calleeOf(call)
    const root = rootOf(callee)
    const name = calledName(module, callee)
    if (root.type !== 'Identifier') return false
    if (STATELESS.test(name) || STATELESS.test(calledName(module, root))) return false
    if (STATEFUL.test(name) || (call.type === 'NewExpression' && STATEFUL_CLASSES.test(name))) return true

    const variable = module.scopes.topLevel.get(root.name)
    // A global is a built-in. Any other variable is a local one, whose own declaration is looked at.
    if (!variable?.references.some(({ identifier }) => identifier === root)) return false
    const [owner, value] = (await this.#valueOf(module, root.name)) ?? []
    if (!value) return callee === root || !isLenient
    if (callee !== root) return false
    if (isFunction(value)) return this.#returnsState(owner!, value)
    return call.type === 'NewExpression' || !isLenient
  }

  /** The expression or declaration behind a top-level variable, through imports. */
  async #valueOf(module: ParsedModule, name: string): Promise<[ParsedModule, Node] | undefined> {
    const entry = module.record.imports.find(({ local }) => local === name)
    if (entry) {
      const found = entry.imported && (await this.#host.follow(module, entry.request, entry.imported))
      const variable = found && variableOf(...found)
      return variable ? this.#valueOf(found[0], variable) : undefined
    }
    const node = module.statements.find(({ declares }) => declares.includes(name))?.node
    const value =
      node?.type === 'VariableDeclarator'
        ? node.init
        : node?.type === 'ExportDefaultDeclaration'
          ? node.declaration
          : node
    if (value?.type === 'Identifier' && module.scopes.topLevel.has(value.name) && value.name !== name)
      return this.#valueOf(module, value.name)
    const isRequired = value && isCall(value) && calledName(module, calleeOf(value)) === 'require'
    return value && !isRequired ? [module, value] : undefined
  }

  /** Whether a function leaves behind variables that its inner functions change, or calls one that does. */
  async #returnsState(module: ParsedModule, fn: Node): Promise<boolean> {
    if (this.#seen.has(fn)) return false
    this.#seen.add(fn)
    const nodes = runWith((fn as NodeOf<'FunctionDeclaration'>).body!)
    const isLater = ({ identifier }: Reference): boolean =>
      [...ancestry(identifier)].find(([, parent]) => isDeferred(parent))?.[1] !== fn
    const variables = [fn, ...nodes.filter(({ type }) => type === 'VariableDeclarator')].flatMap(
      module.scopes.declaredBy,
    )
    if (variables.some(({ references }) => references.some((one) => changes(one) && isLater(one))))
      return true
    for (const call of nodes.filter(isCall)) if (await this.makesState(module, call, true)) return true
    return false
  }
}

const isContainer = (node: Node): boolean =>
  node.type === 'ObjectExpression' ||
  node.type === 'ArrayExpression' ||
  (node.type === 'NewExpression' && node.callee.type === 'Identifier' && CONTAINERS.test(node.callee.name))

const isEmpty = (node: Node): boolean =>
  ('properties' in node
    ? node.properties
    : 'elements' in node
      ? node.elements
      : (node as NodeOf<'NewExpression'>).arguments
  ).length === 0

const isReturned = (node: Node): boolean => {
  const parent = parentOf(node)
  return (
    parent.type === 'ReturnStatement' || (parent.type === 'ArrowFunctionExpression' && parent.body === node)
  )
}

/** A context that nothing can provide gives its default value, whichever copy is read. */
const isOnlyRead = (uses: Reference[]): boolean =>
  uses.every(({ identifier }) => {
    const parent = parentOf(identifier)
    const callee = parent.type === 'CallExpression' ? parent.callee : undefined
    return (
      callee && /^use(?:Context)?$/.test(callee.type === 'Identifier' ? callee.name : (keyName(callee) ?? ''))
    )
  })

function isKnownByIdentity(node: Node, isOwn: boolean): boolean {
  if (node.type !== 'ClassDeclaration' && node.type !== 'ClassExpression') return false
  if (node.superClass?.type === 'Identifier' && node.superClass.name.endsWith('Error')) return true
  const isComponent = node.body.body.some(
    (member) => 'key' in member && 'name' in member.key && member.key.name === 'render',
  )
  return isOwn && !isComponent
}

/** Why the variable that `node` declares is state, if it is. */
async function stateIn(
  node: Node,
  { name, references }: Variable,
  question: StateQuestion,
): Promise<string | undefined> {
  const { module, live, exported, isChangedByImporters } = question
  const uses = references.filter(({ identifier, init }) => !init && live.has(module.statementOf(identifier)!))
  // Compilers' helpers replace themselves on their first call.
  const isHelper =
    node.type === 'FunctionDeclaration' && !uses.some(({ identifier }) => isChangedAt(identifier))
  if (!isHelper && uses.some((use) => changes(use) && !isRunOnLoad(use.identifier)))
    return 'changes as the app runs'

  const value =
    node.type === 'VariableDeclarator'
      ? node.init
      : node.type === 'ExportDefaultDeclaration'
        ? node.declaration
        : node
  const exportedAs = exported.get(name)
  if (value && exportedAs && isKnownByIdentity(value, !!isChangedByImporters))
    return 'is a class, which `instanceof` tells from its copy'
  if (!value || !isContainer(value)) return undefined
  const isHandedOut = uses.some(({ identifier }) => isReturned(identifier))
  const isFilled = module.statements.some((other) => other.node !== node && other.completes.has(name))
  if (isEmpty(value) && !isFilled && exportedAs) return 'is exported for other modules to fill'
  if (isChangedByImporters && isHandedOut) return 'is handed out to other modules'
  return exportedAs && (await isChangedByImporters?.(exportedAs)) ? 'is changed by another module' : undefined
}

/** A few words on the state that a copy would split, or nothing if it has none. */
export async function findState(question: StateQuestion, host: StateHost): Promise<string | undefined> {
  const { module, copied, live, exported } = question
  const finder = new StateFinder(host)
  for (const statement of copied) {
    for (const node of runWith(statement.node)) {
      const isDefault = node.type === 'ExportDefaultDeclaration'
      const declares = /^(?:VariableDeclarator|ClassDeclaration|FunctionDeclaration)$/.test(node.type)
      const variables = isDefault
        ? [{ name: DEFAULT_VARIABLE, references: [] }]
        : declares
          ? module.scopes.declaredBy(node)
          : []
      // After a function's name come its parameters.
      for (const variable of node.type === 'VariableDeclarator' ? variables : variables.slice(0, 1)) {
        const reason = await stateIn(node, variable, question)
        if (reason) return `${isDefault ? 'its default export' : `its \`${variable.name}\``} ${reason}`
      }
      if (!isCall(node) || !(await finder.makesState(module, node))) continue

      const called = calledName(module, calleeOf(node))
      const [holder = ''] = statement.declares
      const uses = module.scopes.topLevel
        .get(holder)
        ?.references.filter((use) => !use.init && live.has(module.statementOf(use.identifier)!))
      if (called === 'createContext' && uses && !exported.has(holder) && isOnlyRead(uses)) continue
      return `it calls \`${called || 'a function'}\` as it loads`
    }
  }
  return undefined
}

/** Whether a module changes what it imports under this name, from anywhere. */
export const changesImport = (
  { record, scopes }: ParsedModule,
  isOfInterest: (request: string, name: string) => boolean,
): boolean =>
  record.imports.some(({ request, imported, local }) =>
    scopes.topLevel.get(local)!.references.some(({ identifier }) => {
      const member = imported === undefined ? parentOf(identifier) : undefined
      return isOfInterest(request, imported ?? keyName(member!) ?? '') && isChangedAt(member ?? identifier)
    }),
  )

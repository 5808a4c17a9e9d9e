/** Finds the state that a module's exports have in common, which two runs of the module would each have a copy of. */
import { calleeName } from './components.js'
import type { ModuleRecord } from './module-record.js'
import { isChangedAt, isRunOnLoad } from './mutations.js'
import { analyzeScopes, isReassigned, type Variable } from './scopes.js'
import { ancestry, boundNames, isFunction, type Node, type Program } from './syntax-tree.js'

/** By variable: the exports that reach it, sorted. */
export type SharedState = Record<string, string[]>

/** A fork is refused for these, so a call that only may make state is not among them. */
const MAKES_STATE =
  /^(?:create(?:\w*(?:Context|Store|Client|Machine|Emitter|Signal))?|configureStore|atom|signal|ref|shallowRef|reactive|observable|writable|proxy|mitt|Symbol)$/

/** What a module fills as it loads is the same in every copy. */
const isChangedLater = (identifier: Node): boolean => isChangedAt(identifier) && !isRunOnLoad(identifier)

function isState(variable: Variable, init: Node | null): boolean {
  // `create()(…)` in Zustand.
  const makers = init?.type === 'CallExpression' ? [init, init.callee] : []
  if (makers.some((call) => MAKES_STATE.test(calleeName(call)))) return true
  return isReassigned(variable) || variable.references.some(({ identifier }) => isChangedLater(identifier))
}

/** The top-level variables whose declaration holds a node. `default` stands for an anonymous default export. */
function ownersOf(node: Node): string[] {
  const path = [...ancestry(node)].map(([child]) => child).reverse()
  const [statement, ...inner] = path
  const declaration = statement!.type.startsWith('Export') ? inner.shift() : statement
  if (declaration?.type === 'VariableDeclaration') return boundNames(inner[0])
  if (declaration?.type.endsWith('Declaration') && boundNames(declaration).length > 0)
    return boundNames(declaration)
  return statement!.type === 'ExportDefaultDeclaration' ? ['default'] : []
}

/** Every piece of state that at least one export reaches. */
export function findState(program: Program, { localExports }: ModuleRecord): SharedState {
  const declarators = program.body.flatMap((statement) => {
    const node = (('declaration' in statement && statement.declaration) || statement) as Node
    return node.type === 'VariableDeclaration' ? node.declarations : []
  })
  // Most modules declare only functions, and are spared the walk.
  const candidates = declarators.filter(
    ({ id, init }) => id.type === 'Identifier' && !(init && isFunction(init)),
  )
  if (candidates.length === 0) return {}

  const { topLevel } = analyzeScopes(program)
  const entries = candidates.flatMap(({ id, init }) => {
    const [name] = boundNames(id) as [string]
    if (!isState(topLevel.get(name)!, init)) return []
    const reaching = new Set([name])
    for (const other of reaching)
      for (const { identifier } of topLevel.get(other)?.references ?? [])
        for (const owner of ownersOf(identifier)) reaching.add(owner)
    const exports = localExports
      .filter(({ local = 'default' }) => reaching.has(local))
      .map(({ exported }) => exported)
    return exports.length > 0 ? [[name, exports.sort()] as const] : []
  })
  return Object.fromEntries(entries)
}

/** The state that two or more exports reach. */
export function findSharedState(program: Program, record: ModuleRecord): SharedState | undefined {
  if (record.localExports.length < 2) return undefined
  const shared = Object.entries(findState(program, record)).filter(([, exports]) => exports.length > 1)
  return shared.length > 0 ? Object.fromEntries(shared) : undefined
}

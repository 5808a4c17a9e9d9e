/** Finds the exports of a module that are Vue components. */
import { calleeName, type Rebinding } from './components.js'
import type { ModuleRecord } from './module-record.js'
import { analyzeScopes, isReassigned } from './scopes.js'
import { ancestry, isFunction, type Node, type Program } from './syntax-tree.js'

function isVueComponent(node: Node | null | undefined): boolean {
  if (node?.type !== 'ObjectExpression') return !!node && /^_?defineComponent$/.test(calleeName(node))
  return node.properties.some(
    (member) =>
      'key' in member &&
      member.key.type === 'Identifier' &&
      /^(?:setup|render|template)$/.test(member.key.name),
  )
}

/** @param request The module's file, with its query. */
export function findVueComponents(program: Program, record: ModuleRecord, request: string): string[] {
  // A single-file component's blocks are modules too, and its main module puts them together.
  if (/\.vue(?:\?|$)/.test(request)) return /[?&]type=/.test(request) ? [] : ['default']
  const values = new Map<string, Node | null>()
  let byDefault: Node | undefined
  for (const statement of program.body) {
    const node = (('declaration' in statement && statement.declaration) || statement) as Node
    if (statement.type === 'ExportDefaultDeclaration') byDefault = node
    if (node.type !== 'VariableDeclaration') continue
    for (const { id, init } of node.declarations) if (id.type === 'Identifier') values.set(id.name, init)
  }
  const defaultValue = byDefault?.type === 'Identifier' ? values.get(byDefault.name) : byDefault
  return record.localExports
    .filter(({ local }) => isVueComponent(local ? values.get(local) : defaultValue))
    .map(({ exported }) => exported)
}

/**
 * The app goes on holding a module's first options object. A function of a later run that compares with its own
 * variable must find that object there. It is put there last, as the module may still be adding options before.
 */
export function findVueRebindings(program: Program, record: ModuleRecord, request: string): Rebinding[] {
  if (/\.vue(?:\?|$)/.test(request)) return []
  const byDefault = program.body.find((node) => node.type === 'ExportDefaultDeclaration')?.declaration
  return findVueComponents(program, record, request).flatMap((name) => {
    const { local } = record.localExports.find(({ exported }) => exported === name)!
    const variable = local ?? (byDefault?.type === 'Identifier' ? byDefault.name : '')
    const binding = analyzeScopes(program).topLevel.get(variable)
    const pathOf = (node: Node): Node[] => [...ancestry(node)].map(([, parent]) => parent)
    const isReadLater = binding?.references.some(({ identifier }) => pathOf(identifier).some(isFunction))
    if (!isReadLater || isReassigned(binding!)) return []
    const first = binding!.references.find(({ init }) => init)!.identifier
    const declaration = pathOf(first).find((node) => node.type === 'VariableDeclaration')!
    const constAt = declaration.kind === 'const' ? declaration.start : undefined
    return { variable, name, at: program.body.at(-1)!.end, constAt }
  })
}

/** Finds the exports of a module that are Vue components. */
import { calleeName } from './components.js'
import type { ModuleRecord } from './module-record.js'
import type { Node, Program } from './syntax-tree.js'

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

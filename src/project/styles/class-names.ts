import { keyName, stringValue, type Node } from '../../analysis/syntax-tree.js'
import { DEFAULT_VARIABLE, parseModule } from '../gather/statements.js'

/** What the script of a CSS module exports, read without running it. Nothing for a plain stylesheet's script. */
export function readClassNames(code: string): Record<string, string> | undefined {
  const { statements, record } = parseModule(code)
  function valueOf(
    node: Node | null | undefined,
    name = node?.type === 'Identifier' ? node.name : undefined,
  ): Node | undefined {
    if (name === undefined) return node ?? undefined
    const declared = statements.find(({ declares }) => declares.includes(name))?.node
    if (declared?.type === 'VariableDeclarator') return valueOf(declared.init)
    return declared?.type === 'ExportDefaultDeclaration' ? valueOf(declared.declaration) : undefined
  }

  const values = new Map(
    record.localExports.map(({ exported, local = DEFAULT_VARIABLE }) => [
      exported,
      valueOf(undefined, local),
    ]),
  )
  const all = values.get('default')
  if (all?.type !== 'ObjectExpression') return undefined
  const properties = all.properties.flatMap((one) =>
    one.type === 'Property' ? [[keyName(one)!, valueOf(one.value)] as const] : [],
  )
  const names = [...values, ...properties].map(([name, value]) => [name, stringValue(value)])
  return Object.fromEntries(names.filter(([, text]) => text !== undefined))
}

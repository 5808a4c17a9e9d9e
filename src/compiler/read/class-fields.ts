/** Gives class fields the meaning that they have where TypeScript's `useDefineForClassFields` is off. */
import { MagicString } from 'magic-string'
import { parentOf, walk, type Node, type NodeOf, type Program } from '../../analysis/syntax-tree.js'
import type { Language } from '../../manifest/format.js'
import { freshName } from '../fingerprint.js'

type Class = NodeOf<'ClassDeclaration' | 'ClassExpression'>
type Field = NodeOf<'PropertyDefinition'>

const isPrivate = ({ key }: Field): boolean => key.type === 'PrivateIdentifier'

/** The end of the `this.a = a;` that Sucrase writes for each parameter property, with no space between them. */
function skipParameterProperties(code: string, start: number, parameters: Node[]): number {
  let at = start
  for (const parameter of parameters) {
    const variable = parameter.type === 'AssignmentPattern' ? parameter.left : parameter
    const assignment =
      variable.type === 'Identifier' ? `;this.${variable.name} = ${variable.name}` : undefined
    if (assignment && code.startsWith(`${assignment};`, at)) at += assignment.length
  }
  return at
}

/** Runs `calls` where fields would be set up: as soon as there is a `this`, but after parameter properties. */
function callFromConstructor(edits: MagicString, { body, superClass }: Class, calls: string): void {
  const method = body.body.find(
    (member) => member.type === 'MethodDefinition' && member.kind === 'constructor',
  )
  if (!method) {
    const [parameters, first] = superClass ? ['...values', 'super(...values);'] : ['', '']
    edits.appendLeft(body.start + 1, ` constructor(${parameters}) { ${first} ${calls} }`)
    return
  }
  const { params, body: block } = (method as NodeOf<'MethodDefinition'>).value
  const insertAt = (start: number): unknown =>
    edits.appendLeft(skipParameterProperties(edits.original, start, params), `; ${calls};`)
  if (!superClass) return void insertAt(block!.start + 1)
  walk(block!, (node) => {
    if (node.type !== 'CallExpression' || node.callee.type !== 'Super') return node.type !== 'ClassBody'
    const statement = parentOf(node)
    if (statement.type === 'ExpressionStatement' && parentOf(statement).type === 'BlockStatement')
      insertAt(node.end)
    else edits.prependRight(node.start, '(').appendLeft(node.end, `, ${calls}, this)`)
    return false
  })
}

/** Each value stays in its place, as a private method, where the constructor's variables cannot shadow its own. */
function rewriteClass(edits: MagicString, node: Class, language: Language, prefix: string): void {
  const { original: code } = edits
  const calls: string[] = []
  for (const field of node.body.body.filter(
    (member): member is Field => member.type === 'PropertyDefinition',
  )) {
    const { key, value, computed } = field
    if (!value && language.dropsEmptyFields && !isPrivate(field)) edits.update(field.start, field.end, ';')
    if (!value || !language.assignsFields || (field.static && isPrivate(field))) continue
    const name = code.slice(key.start, key.end)
    const target = computed || key.type === 'Literal' ? `this[${name}]` : `this.${name}`
    const method = `#${prefix}${calls.length}`
    const opening = field.static ? 'static {' : `${isPrivate(field) ? `${name}; ` : ''}${method}() {`
    // What follows the key is `=`, unless the key is in brackets.
    const keyEnd = computed ? code.lastIndexOf(']', value.start) + 1 : key.end
    edits.update(field.start, keyEnd, `;${opening} ${target}`).appendLeft(field.end, ' }')
    if (!field.static) calls.push(`this.${method}()`)
  }
  if (calls.length) callFromConstructor(edits, node, calls.join(', '))
}

/** Nothing if the code needs no change. */
export function rewriteClassFields(
  code: string,
  program: Program,
  language: Language,
): MagicString | undefined {
  if (!(language.assignsFields || language.dropsEmptyFields) || !code.includes('class')) return undefined
  const classes: Class[] = []
  walk(program, (node) => {
    if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression') classes.push(node)
  })
  const edits = new MagicString(code)
  const prefix = freshName('$field', code)
  for (const node of classes.reverse()) rewriteClass(edits, node, language, prefix)
  return edits.hasChanged() ? edits : undefined
}

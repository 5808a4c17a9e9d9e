/** What lets a single-file component take another's template and keep its state, as a hot update would. */
import { fingerprint } from '../common/fingerprint.js'
import type { Editable } from './components.js'
import { analyzeScopes, isReassigned, type Variable } from './scopes.js'
import { boundNames, isFunction, isIdentifier, walk, type Node, type Program } from './syntax-tree.js'

const SCRIPT = /<script\b[^]*?<\/script>/g
const PLAIN_STYLE = /<style\b(?![^>]*\bmodule\b)[^]*?<\/style>/g

/**
 * A hash of the file's script, and one of its template. There are none where state could not be handed on: a second
 * script has variables for each run of the module, and `v-bind()` in a style adds to `setup`.
 */
export function signatureOf(source: string): [script: string, template: string] | undefined {
  const text = source.replaceAll('\r\n', '\n')
  const [script = '', second] = text.match(SCRIPT) ?? []
  if (second || !text.includes('<template') || text.includes('v-bind(')) return undefined
  return [fingerprint(script), fingerprint(text.replace(SCRIPT, '').replace(PLAIN_STYLE, '').trim())]
}

/** The `setup` that `<script setup>` becomes in production, which ends by returning the template as a closure. */
export interface InlineTemplate {
  /** Where the body of `setup` starts, after its brace. */
  bodyAt: number
  returnAt: number
  render: { start: number; end: number }
  /** The variables of `setup` that never change, and those of them that the template reads. */
  declared: string[]
  read: string[]
}

function readSetup(setup: Node, program: Program): InlineTemplate | undefined {
  if (setup.type !== 'FunctionExpression' || setup.async || !setup.body) return undefined
  const last = setup.body.body.at(-1)
  const render = last?.type === 'ReturnStatement' && last.argument
  if (!render || !isFunction(render) || !isIdentifier((render as typeof setup).params[0], '_ctx'))
    return undefined

  const { declaredBy } = analyzeScopes(program)
  const declarations = setup.body.body.filter(({ type }) => type.endsWith('Declaration'))
  const namedBy = (node: Node): Variable[] =>
    declaredBy(node).slice(0, node.type === 'VariableDeclaration' ? undefined : 1)
  const parameters = setup.params.flatMap(boundNames)
  const variables = [
    ...declaredBy(setup).filter(({ name }) => parameters.includes(name)),
    ...declarations.flatMap(namedBy),
  ]
  const read = variables.filter(({ references }) =>
    references.some(({ identifier }) => identifier.start >= render.start),
  )
  if (read.some(isReassigned)) return undefined
  const namesOf = (list: Variable[]): string[] => [...new Set(list.map(({ name }) => name))]
  return {
    bodyAt: setup.body.start + 1,
    returnAt: last.start,
    render,
    declared: namesOf(variables.filter((variable) => !isReassigned(variable))),
    read: namesOf(read),
  }
}

export function findInlineTemplate(program: Program): InlineTemplate | undefined {
  let found: InlineTemplate | undefined
  walk(program, (node) => {
    if (node.type === 'Property' && isIdentifier(node.key, 'setup')) found ??= readSetup(node.value, program)
    return !isFunction(node)
  })
  return found
}

/**
 * The template shows the variables of `setup` as its `bindings`. Given another's as its third argument, `setup` runs
 * nothing, and returns the template over those. It adds no line.
 */
export function writeBindings(
  code: Editable,
  { bodyAt, returnAt, render, declared, read }: InlineTemplate,
): void {
  const [template, bindings] = ['__overrides_template', '__overrides_bindings']
  code.appendLeft(bodyAt, `if (arguments[2]) return ${template}(arguments[2]);`)
  code.update(
    returnAt,
    render.start,
    `;return ${template}({ ${declared.map((name) => `${name}: ${name}`).join(', ')} }); function ${template}(${bindings}) { ` +
      `${read.map((name) => `var ${name} = ${bindings}.${name};`).join(' ')} return Object.assign(`,
  )
  code.appendLeft(render.end, `, { bindings: ${bindings} }) }`)
}

/**
 * Moves an ES module's statements into a generator that can run again, behind exported variables that the
 * runtime sets. Its imports stay where the bundler can see them, so the modules behind them are not affected.
 */
import type { MagicString } from 'magic-string'
import { stringValue, walk, type Node, type ParseResult } from '../../../analysis/syntax.js'
import { isInFunction, isTopLevelAwait, namesAssignedBy, namesSetBy } from './assignments.js'
import type { ExportTable } from '../graph/export-table.js'
import { ASSIGN, BODY, STAND_IN, exportName } from '../js-text.js'

export interface Wiring {
  /** Statements for before the module's imports, and for after them. */
  before: string
  after: string
  /** The call that runs the module, from the names of its generator and of its variables' setter. */
  run(body: string, assign: string): string
  /** Re-exports stay as they are written. Otherwise only their imports do, and `after` must export them. */
  keepsForwards?: boolean
}

const GAP = String.raw`(?:\s|//.*|/\*[^]*?\*/)*`
const EXPORT_DEFAULT = new RegExp(`export${GAP}default`, 'y')
const FUNCTION_KEYWORD = new RegExp(`(?:async${GAP})?function${GAP}\\*?`, 'y')

const CHANGED = '__overrides_changed'
const DEFAULT = '__overrides_default'

const endOf = (pattern: RegExp, code: string, start: number): number => {
  pattern.lastIndex = start
  return start + pattern.exec(code)![0].length
}

/** Where imports can go: after a hashbang, and directives such as 'use client'. */
export function prologueEnd({ program }: ParseResult): number {
  const last = program.body.findLast((node) => node.type === 'ExpressionStatement' && node.directive)
  return last?.end ?? program.hashbang?.end ?? 0
}

const isInert = (node: Node | null | undefined): boolean =>
  !node ||
  /^(?:Literal|(?:Arrow)?Function(?:Expression|Declaration)|EmptyStatement)$/.test(node.type) ||
  (node.type === 'VariableDeclaration' &&
    node.declarations.every(({ id, init }) => id.type === 'Identifier' && isInert(init)))

/** Makes every change to an exported variable known. Returns what it finds of top-level await. */
function markChanges(
  output: MagicString,
  program: Node,
  exported: ReadonlySet<string>,
): { awaits: boolean; awaited: string[] } {
  const found = { awaits: false, awaited: [] as string[] }
  const touches = (names: string[]): boolean => names.some((name) => exported.has(name))
  let spare = 0

  walk(program, (node, ancestors) => {
    const parent = ancestors.at(-1)
    if (node.type === 'ImportDeclaration') return false
    if (isTopLevelAwait(node, ancestors)) found.awaits = true

    if (
      node.type === 'ImportExpression' &&
      ancestors.some((above, at) => isTopLevelAwait(above, ancestors.slice(0, at)))
    ) {
      if (stringValue(node.source)) found.awaited.push(output.original.slice(node.start, node.end))
    } else if (node.type === 'ThisExpression') {
      const binds = /^(?:Function(?:Expression|Declaration)|ClassBody)$/
      if (!ancestors.some(({ type }) => binds.test(type))) output.update(node.start, node.end, 'undefined')
    } else if (node.type === 'VariableDeclaration') {
      const isOuter =
        node.kind === 'var' ? !isInFunction(ancestors) : /^(?:Program|Export)/.test(parent!.type)
      if (!isOuter || (parent as { left?: Node }).left === node) return
      // The last of a top-level statement's is told of before the next statement that could show it.
      const isTop = /^(?:Program|Export)/.test(parent!.type)
      node.declarations.forEach(({ id, init, end }, index) => {
        const isSeen = !isTop || node.declarations.slice(index + 1).some((later) => !isInert(later.init))
        if (init && isSeen && touches(namesSetBy(id)))
          output.appendLeft(end, `, ${CHANGED}${spare++} = ${CHANGED}()`)
      })
    } else if (touches(namesAssignedBy(node))) {
      const isLoop = node.type === 'ForInStatement' || node.type === 'ForOfStatement'
      const { start, end } = isLoop ? node.body : node
      output.appendRight(start, isLoop ? `{${CHANGED}();` : `${CHANGED}(`)
      output.prependLeft(end, isLoop ? '}' : ')')
    }
  })
  return found
}

/** Returns whether the module has top-level await. */
export function rewriteEsm(
  output: MagicString,
  parsed: ParseResult,
  { locals, forwards }: ExportTable,
  wiring: Wiring,
): boolean {
  const { original: code } = output
  const { program } = parsed
  const start = prologueEnd(parsed)
  const statements = program.body.filter((node) => node.start >= start)
  let defaultVariable = DEFAULT
  for (const node of statements) {
    if (node.type === 'ExportDefaultDeclaration' && node.declaration.type.endsWith('Declaration'))
      defaultVariable = (node.declaration as { id?: { name: string } }).id?.name ?? DEFAULT
  }
  const variables = locals.map(([, variable]) => variable ?? defaultVariable)
  const exported = new Set(variables)

  // First, so that what the statements' edits add at the same places goes outside.
  const { awaits, awaited } = markChanges(output, program, exported)

  /** Where the imports that open the module end. Later ones move up to there. */
  let opening = start
  let isOpening = true
  let moved = ''
  let isUntold = false
  const functions = new Set<string>()
  const keepOutside = (node: Node, text: string | undefined): void => {
    if (isOpening) opening = node.end
    else moved += `${text ?? code.slice(node.start, node.end)};`
    if (!isOpening || text !== undefined) output.overwrite(node.start, node.end, isOpening ? `${text};` : ';')
  }

  for (const node of statements) {
    if (node.type === 'ImportDeclaration') {
      keepOutside(node, undefined)
      continue
    }
    if (
      node.type === 'ExportAllDeclaration' ||
      (node.type === 'ExportNamedDeclaration' && !node.declaration)
    ) {
      if (node.source) {
        keepOutside(
          node,
          wiring.keepsForwards ? undefined : `import ${code.slice(node.source.start, node.end)}`,
        )
      } else {
        const passedOn = (node.type === 'ExportNamedDeclaration' ? node.specifiers : []).filter(
          ({ exported: name }) =>
            forwards.some(
              (forward) => forward.name === (name.type === 'Identifier' ? name.name : name.value),
            ),
        )
        const list = passedOn.map((specifier) => code.slice(specifier.start, specifier.end))
        keepOutside(node, wiring.keepsForwards && list.length > 0 ? `export { ${list.join(', ')} }` : '')
      }
      continue
    }

    isOpening = false
    const inner = ('declaration' in node && node.declaration ? node.declaration : node) as Node
    const id = (inner as { id?: { name: string } | null }).id
    let declared = inner.type === 'ClassDeclaration' && id ? [id.name] : namesSetBy(inner)
    if (inner.type === 'FunctionDeclaration') functions.add(id?.name ?? DEFAULT)
    if (node.type === 'ExportNamedDeclaration') output.remove(node.start, inner.start)
    if (node.type === 'ExportDefaultDeclaration') {
      const keywordsEnd = endOf(EXPORT_DEFAULT, code, node.start)
      if (inner.type === 'FunctionDeclaration' || (inner.type === 'ClassDeclaration' && id)) {
        output.remove(node.start, keywordsEnd)
        if (!id) output.appendLeft(endOf(FUNCTION_KEYWORD, code, inner.start), ` ${DEFAULT}`)
      } else {
        output.update(node.start, keywordsEnd, `const ${DEFAULT} =`)
        output.appendLeft(node.end, ';')
        declared = [DEFAULT]
      }
    }
    if (isUntold && !isInert(inner)) {
      output.appendLeft(node.start, `;${CHANGED}();`)
      isUntold = false
    }
    isUntold ||= declared.some((name) => exported.has(name))
  }

  // The first has a stand-in whatever it is, so that the head has one to call.
  const hasStandIn = (index: number): boolean =>
    !wiring.keepsForwards && (index === 0 || functions.has(variables[index]!))
  const outer = locals.map((_, index) => `${hasStandIn(index) ? STAND_IN : '__overrides_export'}${index}`)
  const plain = outer.filter((_, index) => !hasStandIn(index))
  const standIns = outer
    .filter((_, index) => hasStandIn(index))
    .map(
      (name) =>
        `function ${name}() { return __overrides_early([${BODY}, ${ASSIGN}], arguments, this, new.target, () => ${name}) }`,
    )
  const header = [
    moved,
    wiring.after,
    ...standIns,
    plain.length > 0 ? `var ${plain.join(', ')};` : '',
    `export { ${locals.map(([name], index) => `${outer[index]} as ${exportName(name)}`).join(', ')} };`,
    `function ${ASSIGN}(values) { ${outer.map((variable, index) => `${variable} = values[${index}];`).join(' ')} }`,
    `${awaits ? 'async ' : ''}function* ${BODY}(__overrides_start, ${CHANGED}) {`,
    `if (__overrides_start([${variables.map((variable) => `() => ${variable}`).join(', ')}])) yield;`,
  ]
  output.appendLeft(start, `${start > 0 ? '\n;' : ''}${wiring.before}`)
  output.appendLeft(opening, `;${header.join(' ')}`)

  // A bundler keeps a chunk that is awaited at the top level from importing the chunk that awaits it.
  const hints = awaited.map((call) => `if (${ASSIGN}.length < 0) await ${call};`).join(' ')
  output.append(`\n}\n${hints}${awaits ? 'await ' : ''}${wiring.run(BODY, ASSIGN)};\n`)
  return awaits
}

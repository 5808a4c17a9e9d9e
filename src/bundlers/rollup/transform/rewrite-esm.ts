/**
 * Moves an ES module's statements into a generator that can run again, behind exported variables that the
 * runtime sets. Its imports stay where the bundler can see them, so the modules behind them are not affected.
 */
import type { MagicString } from 'magic-string'
import type { ModuleRecord } from '../../../analysis/module-record.js'
import {
  ancestry,
  boundNames,
  isFunction,
  isIdentifier,
  parentOf,
  stringValue,
  walk,
  type Node,
  type NodeOf,
  type Program,
} from '../../../analysis/syntax-tree.js'
import { findTopLevelAwait } from '../../../analysis/top-level-await.js'
import { ASSIGN, BODY, STAND_IN, exportName } from '../js-text.js'
import { sortedLocals } from '../rewrite-summary.js'

export interface Wiring {
  /** Statements for before the module's imports, and for after them. */
  before: string
  after: string
  /** The call that runs the module, from the names of its generator and of its variables' setter. */
  run(body: string, assign: string): string
  /** Re-exports stay as they are written. Otherwise only their imports do, and `after` must export them. */
  keepsForwards?: boolean
}

const CHANGED = '__overrides_changed'
const DEFAULT = '__overrides_default'

/** Where imports can go: after a hashbang, and directives such as 'use client'. */
export function prologueEnd(program: Program): number {
  const last = program.body.findLast((node) => node.type === 'ExpressionStatement' && node.directive)
  return last?.end ?? program.hashbang?.end ?? 0
}

/** It runs no code, so no other module could look at this one's variables meanwhile. */
const isInert = (node: Node | null | undefined): boolean =>
  !node ||
  isFunction(node) ||
  node.type === 'Literal' ||
  node.type === 'EmptyStatement' ||
  (node.type === 'VariableDeclaration' &&
    node.declarations.every(({ id, init }) => id.type === 'Identifier' && isInert(init)))

const isInside = (node: Node, test: (above: Node) => boolean): boolean =>
  [...ancestry(node)].some(([, above]) => test(above))

const bindsThis = ({ type }: Node): boolean =>
  type === 'FunctionExpression' || type === 'FunctionDeclaration' || type === 'ClassBody'

/**
 * Makes every change to an exported variable known. It goes by name alone: a needless call for an inner variable of
 * the same name does no harm, and costs less than the analysis of scopes. Returns the `import()`s that the module awaits.
 */
function markChanges(output: MagicString, program: Program, exported: ReadonlySet<string>): string[] {
  const awaitedImports: string[] = []
  const setsExport = (target: Node): boolean => boundNames(target).some((name) => exported.has(name))
  let spare = 0

  function markDeclaration(node: NodeOf<'VariableDeclaration'>): void {
    const parent = parentOf(node)
    const isTop = parent.type === 'Program' || parent.type === 'ExportNamedDeclaration'
    const isHoisted = node.kind === 'var' && (parent as { left?: Node }).left !== node
    if (!isTop && !(isHoisted && !isInside(node, isFunction))) return
    node.declarations.forEach(({ id, init, end }, index) => {
      // The last of a top-level statement's is told of before the next statement that could show it.
      const isSeen = !isTop || node.declarations.slice(index + 1).some((later) => !isInert(later.init))
      if (init && isSeen && setsExport(id)) output.appendLeft(end, `, ${CHANGED}${spare++} = ${CHANGED}()`)
    })
  }

  function wrap({ start, end }: Node, before: string, after: string): void {
    output.appendRight(start, before).prependLeft(end, after)
  }

  walk(program, (node) => {
    switch (node.type) {
      case 'ImportExpression':
        if (
          stringValue(node.source) &&
          !isInside(node, isFunction) &&
          isInside(node, (above) => findTopLevelAwait(above) === above)
        )
          awaitedImports.push(output.original.slice(node.start, node.end))
        break
      case 'ThisExpression':
        if (!isInside(node, bindsThis)) output.update(node.start, node.end, 'undefined')
        break
      case 'VariableDeclaration':
        markDeclaration(node)
        break
      case 'AssignmentExpression':
      case 'UpdateExpression':
        if (setsExport('left' in node ? node.left : node.argument)) wrap(node, `${CHANGED}(`, ')')
        break
      case 'ForInStatement':
      case 'ForOfStatement':
        if (setsExport(node.left)) wrap(node.body, `{${CHANGED}();`, '}')
    }
  })
  return awaitedImports
}

/** Makes a plain declaration of `export default`. One that has no name gets `DEFAULT`. */
function declareDefault(
  output: MagicString,
  node: NodeOf<'ExportDefaultDeclaration'>,
  isNamed: boolean,
): void {
  const { declaration: inner } = node
  if (isNamed) {
    output.remove(node.start, inner.start)
  } else if (inner.type === 'FunctionDeclaration') {
    const [parameter] = inner.params
    const opening = `${inner.async ? 'async ' : ''}function${inner.generator ? '*' : ''} ${DEFAULT}(`
    output.update(node.start, (parameter ?? inner.body!).start, parameter ? opening : `${opening}) `)
  } else {
    // The tree does not show the parentheses around an expression, so these take their place.
    output.update(node.start, inner.start, `const ${DEFAULT} = (`).remove(inner.end, node.end)
    output.appendLeft(inner.end, ');')
  }
}

/** What stays outside the generator of an `import`, or of an `export` that declares nothing. Nothing to leave it as it is. */
function linkingText(
  node: Node,
  code: string,
  record: ModuleRecord,
  { keepsForwards }: Wiring,
): string | undefined {
  if (node.type === 'ImportDeclaration') return undefined
  const { source, specifiers } = node as NodeOf<'ExportNamedDeclaration'>
  if (source) return keepsForwards ? undefined : `import ${code.slice(source.start, node.end)}`
  const passedOn = specifiers.filter(
    ({ local }) => keepsForwards && record.imports.some((entry) => isIdentifier(local, entry.local)),
  )
  return passedOn.length > 0
    ? `export { ${passedOn.map(({ start, end }) => code.slice(start, end)).join(', ')} }`
    : ''
}

const onlyLinks = (node: Node): boolean =>
  node.type === 'ImportDeclaration' ||
  node.type === 'ExportAllDeclaration' ||
  (node.type === 'ExportNamedDeclaration' && !node.declaration)

/** The exported variables, which stay outside the generator, and the function that sets them. */
function outerVariables(names: string[], hasStandIn: (index: number) => boolean, code: string): string[] {
  const variables = names.map((_, index) => `${hasStandIn(index) ? STAND_IN : '__overrides_export'}${index}`)
  const plain = variables.filter((_, index) => !hasStandIn(index))
  return [
    ...variables
      .filter((_, index) => hasStandIn(index))
      .map(
        (name) =>
          `function ${name}() { return __overrides_early(${code}, arguments, this, new.target, () => ${name}) }`,
      ),
    plain.length > 0 ? `var ${plain.join(', ')};` : '',
    `export { ${names.map((name, index) => `${variables[index]} as ${exportName(name)}`).join(', ')} };`,
    `function ${ASSIGN}(values) { ${variables.map((variable, index) => `${variable} = values[${index}];`).join(' ')} }`,
  ]
}

/** @param awaits The module has top-level await. */
export function rewriteEsm(
  output: MagicString,
  program: Program,
  record: ModuleRecord,
  awaits: boolean,
  wiring: Wiring,
): void {
  const { original: code } = output
  const start = prologueEnd(program)
  const locals = sortedLocals(record)
  const variables = locals.map(({ local }) => local ?? DEFAULT)
  const exported = new Set(variables)
  // First, so that what the statements' edits add at the same places goes outside.
  const awaitedImports = markChanges(output, program, exported)

  /** Where the imports that open the module end. Later ones move up to there. */
  let opening = start
  let isOpening = true
  let moved = ''
  /** An exported variable has been set, and the runtime has not heard of it. */
  let isUntold = false
  const functions = new Set<string>()

  for (const node of program.body.filter((statement) => statement.start >= start)) {
    if (onlyLinks(node)) {
      const text = linkingText(node, code, record, wiring)
      if (isOpening) opening = node.end
      else moved += `${text ?? code.slice(node.start, node.end)};`
      if (!isOpening || text !== undefined)
        output.overwrite(node.start, node.end, isOpening ? `${text};` : ';')
      continue
    }
    isOpening = false
    const inner = 'declaration' in node ? node.declaration! : node
    let declared = inner.type.endsWith('Declaration') ? boundNames(inner) : []
    if (node.type === 'ExportNamedDeclaration') output.remove(node.start, inner.start)
    if (node.type === 'ExportDefaultDeclaration') {
      declareDefault(output, node, declared.length > 0)
      if (declared.length === 0) declared = [DEFAULT]
    }
    if (isUntold && !isInert(inner)) {
      output.appendLeft(node.start, `;${CHANGED}();`)
      isUntold = false
    }
    if (inner.type === 'FunctionDeclaration') functions.add(declared[0]!)
    else isUntold ||= declared.some((name) => exported.has(name))
  }

  // The first has a stand-in whatever it is, so that the head has one to call.
  const hasStandIn = (index: number): boolean =>
    !wiring.keepsForwards && (index === 0 || functions.has(variables[index]!))
  const header = [
    moved,
    wiring.after,
    ...outerVariables(
      locals.map(({ exported: name }) => name),
      hasStandIn,
      // Without the last, the bundler drops what the tail has for functions that are called early.
      `[${BODY}, ${ASSIGN}${variables.some((variable) => functions.has(variable)) ? ', __overrides_declare' : ''}]`,
    ),
    `${awaits ? 'async ' : ''}function* ${BODY}(__overrides_start, ${CHANGED}) {`,
    `if (__overrides_start([${variables.map((variable) => `() => ${variable}`).join(', ')}])) yield;`,
  ]
  output.appendLeft(start, `${start > 0 ? '\n;' : ''}${wiring.before}`)
  output.appendLeft(opening, `;${header.join(' ')}`)

  // A bundler keeps a chunk that is awaited at the top level from importing the chunk that awaits it.
  const hints = awaitedImports.map((call) => `if (${ASSIGN}.length < 0) await ${call};`).join(' ')
  output.append(`\n}\n${hints}${awaits ? 'await ' : ''}${wiring.run(BODY, ASSIGN)};\n`)
}

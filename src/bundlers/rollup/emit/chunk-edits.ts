/** What only a rendered chunk can be told. These edits touch only generated lines, so source maps stay true. */
import { MagicString } from 'magic-string'
import type { RenderedChunk } from 'rollup'
import { parse } from '../../../analysis/parse.js'
import { isIdentifier, keyName, walk, type Node } from '../../../analysis/syntax-tree.js'
import { ASSIGN, BODY, STAND_IN, quote } from '../js-text.js'
import { hasForwards } from '../rewrite-summary.js'
import type { Setup } from '../setup.js'
import type { Plan } from './plan.js'

/** The bundler may have added a suffix. */
const isNamed = (node: Node | undefined, name: string): node is Node & { name: string } =>
  node?.type === 'Identifier' && node.name.startsWith(name)

/** In CommonJS, AMD and script output, Rollup exports a function declaration by value, even a reassigned one. */
function keepStandInsLive(chunk: string): string {
  const output = new MagicString(chunk)
  walk(parse(chunk).program, (node) => {
    if (node.type !== 'AssignmentExpression' || !isNamed(node.right, STAND_IN)) return
    if (node.left.type !== 'MemberExpression' || !isIdentifier(node.left.object, 'exports')) return
    const descriptor = `{ enumerable: true, get: function () { return ${node.right.name} } }`
    output.update(
      node.start,
      node.end,
      `Object.defineProperty(exports, ${quote(keyName(node.left))}, ${descriptor})`,
    )
  })
  return output.toString()
}

/**
 * Makes the bundle wait for a module that is asynchronous only through its imports, as an override of it may await.
 * That is not known when the module is rewritten.
 *
 * @param rendered The module's part of the chunk, where its names are as the bundler left them.
 */
function awaitModule(chunk: string, rendered: string): string {
  let result = chunk
  walk(parse(rendered, undefined, { sourceType: 'module' }).program, (node) => {
    const [body, assign] = node.type === 'CallExpression' ? node.arguments : []
    if (!isNamed(body, BODY) || !isNamed(assign, ASSIGN)) return
    const call = rendered.slice(node.start, node.end)
    result = chunk.replace(call, () => `${call}, await ${assign.name}.result`)
  })
  return result
}

/** How Rollup opens the function that holds a SystemJS chunk's statements, with and without `compact`. */
const SYSTEM_EXECUTE = ['execute: (', 'execute:(']

/**
 * A lazy barrel has no code without the plugin, so Rollup gives it no chunk, and `import()` gives a true namespace.
 * With the plugin, `import()` gives the `exports` of the barrel's own chunk.
 */
function isLazyBarrel({ isEntry, facadeModuleId, moduleIds }: RenderedChunk, { modules }: Plan): boolean {
  const module = facadeModuleId && !isEntry ? modules.get(facadeModuleId) : undefined
  const record = module?.exposed?.outline.record
  if (!record || record.localExports.length > 0 || !hasForwards(record)) return false
  return !module.imports.some((id) => moduleIds.includes(id))
}

export function editChunk(
  chunk: string,
  info: RenderedChunk,
  format: string,
  plan: Plan,
  { bundler }: Setup,
): string {
  let code = chunk
  for (const id of plan.awaited) if (info.modules[id]?.code) code = awaitModule(code, info.modules[id].code)
  if (bundler !== 'rollup' || format === 'es') return code

  if (format === 'system') {
    const opening = code !== chunk && SYSTEM_EXECUTE.find((text) => code.includes(text))
    const at = opening ? code.indexOf(opening) + opening.length : -1
    return at >= 0 && code.startsWith('function', at) ? `${code.slice(0, at)}async ${code.slice(at)}` : code
  }
  if (info.exports.length > 0 && code.includes(STAND_IN)) code = keepStandInsLive(code)
  return format === 'cjs' && isLazyBarrel(info, plan)
    ? `${code}\nObject.setPrototypeOf(exports, null);`
    : code
}

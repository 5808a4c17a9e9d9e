/** What only a rendered chunk can be told. These edits touch only generated lines, so source maps stay true. */
import type { RenderedChunk } from 'rollup'
import { ASSIGN, BODY, STAND_IN } from '../js-text.js'
import type { Setup } from '../setup.js'
import type { Plan } from './plan.js'

const STAND_IN_EXPORT = new RegExp(
  String.raw`\bexports(?:\.([\w$]+)|\[("[^"]*"|'[^']*')\]) ?= ?(${STAND_IN}[\w$]*);`,
  'g',
)

/** In CommonJS, AMD and script output, Rollup exports a function declaration by value, even a reassigned one. */
const liveStandIns = (chunk: string): string =>
  chunk.replace(
    STAND_IN_EXPORT,
    (_, name: string | undefined, literal: string, variable: string) =>
      `Object.defineProperty(exports, ${name ? `"${name}"` : literal}, { enumerable: true, get: function () { return ${variable} } });`,
  )

/**
 * Makes the bundle wait for a module that is asynchronous only through its imports, as an override of it may await.
 * That is not known when the module is rewritten.
 *
 * @param rendered The module's part of the chunk, where its names are as the bundler left them.
 */
function awaitModule(chunk: string, rendered: string): string {
  const [call, assign] = new RegExp(String.raw`\(${BODY}[\w$]*, ?(${ASSIGN}[\w$]*)\)`).exec(rendered) ?? []
  if (!call) return chunk
  return chunk
    .replace(call, () => `${call}, await ${assign}.result`)
    .replace(/^(System\.register\([^]*?\bexecute: ?\()function/, '$1async function')
}

/**
 * A lazy barrel has no code without the plugin, so Rollup gives it no chunk, and `import()` gives a true namespace.
 * With the plugin, `import()` gives the `exports` of the barrel's own chunk.
 */
function isLazyBarrel({ isEntry, facadeModuleId, moduleIds }: RenderedChunk, { modules }: Plan): boolean {
  const module = facadeModuleId && !isEntry ? modules.get(facadeModuleId) : undefined
  const exposed = module?.notes.exposed
  return (
    exposed?.form === 'esm' &&
    exposed.table.locals.length === 0 &&
    exposed.table.forwards.length + exposed.table.stars.length > 0 &&
    !module!.imports.some((id) => moduleIds.includes(id))
  )
}

export function editChunk(
  chunk: string,
  info: RenderedChunk,
  format: string,
  plan: Plan,
  { bundler }: Setup,
): string {
  let code = bundler === 'rollup' && format !== 'es' ? liveStandIns(chunk) : chunk
  for (const id of plan.awaited) code = awaitModule(code, info.modules[id]?.code ?? '')
  if (bundler === 'rollup' && format === 'cjs' && isLazyBarrel(info, plan))
    code += '\nObject.setPrototypeOf(exports, null);'
  return code
}

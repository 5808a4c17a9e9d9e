/** Two things that only a rendered chunk can be told. Both touch only generated lines, so source maps stay true. */

/**
 * The variable behind an exported function starts as a function declaration, which hands the module's code to the
 * runtime. That is how a cycle gets at the code before the module has run, without an extra name in its namespace.
 */
export const STAND_IN = '__overrides_function'
export const BODY = '__overrides_body'
export const ASSIGN = '__overrides_assign'

const STAND_IN_EXPORT = new RegExp(
  String.raw`\bexports(?:\.([\w$]+)|\[("[^"]*"|'[^']*')\]) ?= ?(${STAND_IN}[\w$]*);`,
  'g',
)

/** In CommonJS, AMD and script output, Rollup exports a function declaration by value, even a reassigned one. */
export const liveStandIns = (chunk: string): string =>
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
export function awaitModule(chunk: string, rendered: string): string {
  const [call, assign] = new RegExp(String.raw`\(${BODY}[\w$]*, ?(${ASSIGN}[\w$]*)\)`).exec(rendered) ?? []
  if (!call) return chunk
  return chunk
    .replace(call, () => `${call}, await ${assign}.result`)
    .replace(/^(System\.register\([^]*?\bexecute: ?\()function/, '$1async function')
}

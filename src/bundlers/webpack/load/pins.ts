/**
 * A pin is an eager `import()` in a function that nothing calls. The bundler keeps the pinned module apart,
 * in the same chunk, with the listed exports under their own names, and the minifier then drops the pin.
 */
import type * as Acorn from 'acorn'
import { requireCalls } from '../../../analysis/dependencies.js'
import { analyzeScopes } from '../../../analysis/scopes.js'
import { ancestry, parentOf, type Program } from '../../../analysis/syntax-tree.js'
import { onFirstUse } from '../../../common/on-first-use.js'
import type { HandedTree, LoaderOutput } from './loader-protocol.js'

const acorn = onFirstUse<typeof Acorn>('acorn')

export const PINS_MARK = '/* unplugin-overrides */'

/** JSON, made safe inside a comment. */
const quote = (value: unknown): string => JSON.stringify(value).replaceAll('*/', '*\\/')

/** Without `names`, all of them. */
export function pin(request: string, names?: string[], attributes?: string): string {
  const only = names ? `, webpackExports: ${quote(names)}` : ''
  return `import(/* webpackMode: "eager"${only} */ ${JSON.stringify(request)}${attributes ? `, { with: ${attributes} }` : ''})`
}

/** The same for a whole module, which gets a lazy chunk of that name unless it is on the page anyway. */
export const lazyPin = (request: string, chunkName: string): string =>
  `import(/* webpackChunkName: ${quote(chunkName)} */ ${JSON.stringify(request)})`

/**
 * On a line of its own at the end, so that the source map still holds. It starts with a keyword, as a `(` would
 * continue a last statement with no semicolon: ours does not help, since Rspack removes it with an `export {}`.
 */
export function appendPins(code: string, pins: string[], tree?: HandedTree): LoaderOutput {
  const added = `\n;${PINS_MARK} void function () { ${pins.join('; ')} };\n`
  if (!tree) return { code: code + added }
  // webpack wants Acorn's kind of tree, and the blanks give the new nodes their true positions.
  const comments: Acorn.Comment[] = []
  const options = { ecmaVersion: 'latest', ranges: true, locations: true, onComment: comments } as const
  const { body } = acorn().parse(code.replace(/./g, ' ') + added, options)
  return {
    code: code + added,
    tree: { ...tree, body: [...tree.body, ...body], comments: [...(tree.comments ?? []), ...comments] },
  }
}

/**
 * Hides from the bundler which exports a `require()` uses, so that it keeps them all. A pin would not do:
 * the call may be optional, or in a branch that the bundler drops.
 */
export function escapeRequires(code: string, program: Program): string {
  let result = ''
  let done = 0
  for (const { call } of requireCalls(analyzeScopes(program))) {
    if (parentOf(call).type !== 'VariableDeclarator' && parentOf(call).type !== 'MemberExpression') continue
    // A `[` at the start of a statement would continue one before it that has no semicolon.
    const startsStatement = [...ancestry(call)].some(
      ([, { type, start }]) => type === 'ExpressionStatement' && start === call.start,
    )
    result += `${code.slice(done, call.start)}${startsStatement ? 'void 0, ' : ''}[${code.slice(call.start, call.end)}][0]`
    done = call.end
  }
  return result + code.slice(done)
}

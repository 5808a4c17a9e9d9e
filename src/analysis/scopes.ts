/** Which variable each identifier means. */
import { analyze } from 'eslint-scope'
import { remember } from '../common/remember.js'
import { walk, type Node, type NodeOf, type Program } from './syntax-tree.js'

export interface Reference {
  identifier: NodeOf<'Identifier' | 'JSXIdentifier'>
  isWrite(): boolean
  /** The write is a declaration's first value. */
  init?: boolean
}

export interface Variable {
  name: string
  references: Reference[]
}

export interface Scopes {
  /** The variables of the module's own scope, imports included, by name. */
  topLevel: ReadonlyMap<string, Variable>
  /** The uses of names that the module does not declare, such as `require` or `window`. */
  globals: Reference[]
  /** For a declaration or one declarator of it. For a function, its name and parameters. */
  declaredBy(node: Node): Variable[]
}

/** Several stages ask about one tree. */
const analysed = new WeakMap<Program, Scopes>()

/**
 * Afterwards `parentOf` works on every node. In TypeScript, a name in a type counts as a reference.
 * @param visit Sees every node, parents first, which spares the caller a walk.
 */
export function analyzeScopes(program: Program, visit?: (node: Node) => void): Scopes {
  if (visit || !analysed.has(program)) prepare(program, visit)
  return remember(analysed, program, () => runAnalysis(program))
}

function prepare(program: Program, visit?: (node: Node) => void): void {
  walk(program, (node) => {
    // eslint-scope tells a function's parameters from its body by `range`, which parsers leave out unless asked.
    if (node.type.endsWith('Identifier') || node.type.includes('Function')) {
      for (const part of 'body' in node && node.body ? [node, node.body as Node] : [node])
        part.range ??= [part.start, part.end]
    }
    visit?.(node)
  })
}

function runAnalysis(program: Program): Scopes {
  const manager = analyze(program as never, {
    ecmaVersion: 2022,
    sourceType: program.sourceType === 'module' ? 'module' : 'commonjs',
    ignoreEval: true,
    jsx: true,
  })
  const { childScopes, through } = manager.globalScope!
  return {
    topLevel: childScopes[0]!.set,
    globals: through,
    declaredBy: (node: Node) => manager.getDeclaredVariables(node as never),
  } as unknown as Scopes
}

/** Whether anything but its declaration sets it. */
export const isReassigned = ({ references }: Variable): boolean =>
  references.some((reference) => reference.isWrite() && !reference.init)

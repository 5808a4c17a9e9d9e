/** What scanning a module finds. */
import type { Node } from '../../analysis/syntax-tree.js'
import type { Diagnostic } from '../types.js'

export interface ImportedName {
  name: string
  start: number
  /** `unused` is never read, and `probed` is only read after asking whether it is there. */
  use: 'read' | 'probed' | 'unused'
}

export interface Request {
  kind: 'import' | 'dynamic' | 'require' | 'url'
  /** The declaration or the whole call. */
  node: Node
  /** Where the specifier is. */
  start: number
  specifier: string
  /** The app's toolchain adds this import, and `specifier` is the module's logical path. */
  isLogicalPath?: boolean
  /** For `./locales/${name}.json`: the text after the variable part, which `specifier` comes before. */
  suffix?: string
  /** For `a ? './b' : './c'`: each specifier. `specifier` and `suffix` are then empty. */
  alternatives?: string[]
  names: ImportedName[]
  /** The whole namespace is used, beyond `names`. */
  whole: boolean
  /** The code is ready for it to fail. */
  guarded?: boolean
  /** Constants rule out its branch. */
  unreachable?: boolean
}

/** An imported name, `*` for the namespace, or `module.exports` for what `require()` gives. */
export interface Binding {
  request: Request
  name: string
}

export interface ScriptScan {
  requests: Request[]
  /** Each use of an imported binding. */
  references: [Node, Binding][]
  /** By exported name: a local variable, an import, or `null` for an anonymous default. */
  exports: Map<string, string | Binding | null>
  /** `export * from` */
  stars: Request[]
  /** The expressions that assign to an exported variable, and the bodies of the loops that do. */
  mutations: Set<Node>
  constants: Map<Node, string>
  /** Uses of `module`, `exports`, `require`, `global`, `import.meta` and `process.env`, with the first name of each. */
  environment: [Node, string][]
  /** Uses of names that nothing binds, in code that can run and does not first ask whether they exist. */
  freeNames: [Node, string][]
  /** It exports through `module.exports`. */
  commonjs: boolean
  /** The first free `exports` of an ES module. */
  wrapperExports?: Node
  strict: boolean
  /** Where its first top-level `await` is. */
  awaits?: number
  diagnostics: Diagnostic[]
}

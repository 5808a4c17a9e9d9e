/** What scanning a module finds. */
import type { Node } from './syntax-tree.js'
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
  /** For `./locales/${name}.json`: the text after the variable part, which `specifier` comes before. */
  suffix?: string
  names: ImportedName[]
  /** The whole namespace is used, beyond `names`. */
  whole: boolean
  /** The code is ready for it to fail. */
  guarded?: boolean
  /** Constants rule out its branch. */
  unreachable?: boolean
}

/** An imported name, or `*` for the namespace. */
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
  /** The expressions that assign to an exported variable. */
  mutations: Set<Node>
  constants: Map<Node, string>
  /** Uses of `module`, `exports`, `require`, `global` and `import.meta`, with the name of each. */
  environment: [Node, string][]
  /** It exports through `module.exports`. */
  commonjs: boolean
  strict: boolean
  /** Where its first top-level `await` is. */
  awaits?: number
  diagnostics: Diagnostic[]
}

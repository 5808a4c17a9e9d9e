import type { HashDigest } from '../ids/hash.js'
import type { Mapping } from '../ids/id-of-path.js'
import type { JsxSettings } from '../manifest/format.js'

/** Globs, from `context` and with `!` to exclude, or RegExps on the absolute path. */
export type Patterns = string | RegExp | readonly (string | RegExp)[]

export interface IdOptions {
  /** Goes into every ID. By default, `name` in the package.json nearest to `context`. */
  namespace?: string
  /** The root of logical paths and of globs. By default, the bundler's. */
  context?: string
  /** `'xxhash64'` (the default) or any `node:crypto` name. */
  hashFunction?: string
  /** By default `'base64url'`. */
  hashDigest?: HashDigest
  /** From 4 to the digest's length. By default 8. */
  hashDigestLength?: number
  /** Logical path to the path to use instead, so that a moved file keeps its ID. */
  mapping?: Mapping
}

export interface Options extends IdOptions {
  /**
   * `2` gives the defaults for a new app: `live: 'preview'`, `trim`, `lazyTable` and `sources` on, `framework` from the
   * app's dependencies, and the manifest in `.overrides/` under `context`. An option that is given wins.
   */
  defaults?: 1 | 2
  /** Who can swap a module that has already run: any script, or only the editor, the extension and `dev`. */
  live?: true | 'preview'
  /** The modules that may be replaced. With none, the plugin sets IDs and adds no runtime. */
  expose?: Patterns
  /** Specifiers or patterns that overrides may import in whole, but not replace. */
  shared?: Patterns
  /** Packages or files that are shared too, but in lazy chunks, which only a script that imports them fetches. */
  lazyShared?: string | readonly string[]
  /** Exposed components update in place, and give way to the original when an override of them throws. */
  framework?: 'react' | 'vue' | false
  /** Of a namespace that exposed modules import, hold only the members that they read. */
  trim?: boolean
  /** The first load does not list the unexposed modules of lazy chunks. Only compiled scripts can then import them. */
  lazyTable?: boolean
  /** Modules that `invalidate` and `flush` never run again. */
  keep?: Patterns
  /** A file name in the output folder, or `false`. By default `'overrides.manifest.json'`. */
  manifest?: string | false
  /** Put exposed modules' source in the manifest, for forking. Whoever can read the manifest can read the source. */
  sources?: boolean
  /** The chunk name that marks a chunk push as overrides. By default `'overrides'`. */
  overrideChunk?: string
  /** Also publish `invalidate` under this global name. */
  invalidateGlobal?: string
  /** The files, or `true` for all, that get no warning for copying an exposed export at their top level. */
  ignoreCopies?: boolean | Patterns
  /** How overrides' JSX is compiled. By default, as the exposed modules' was. */
  jsx?: JsxSettings
  /** Build-time constants for overrides, as code, beyond those found in the bundler's settings. */
  define?: Readonly<Record<string, string>>
}

type Defaulted = 'hashFunction' | 'hashDigest' | 'hashDigestLength' | 'overrideChunk'

export type CheckedOptions = Options & Required<Pick<Options, Defaulted>>

export interface ResolvedOptions extends CheckedOptions {
  namespace: string
  framework?: 'react' | 'vue'
  manifest: string | false
  /** The manifest goes to `.overrides/` under `context`, and not into the output. */
  hidesManifest: boolean
  /** Absolute, with symbolic links resolved as the bundler resolves modules'. */
  context: string
}

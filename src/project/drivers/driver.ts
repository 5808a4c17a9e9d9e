/** What the rest of `project/` needs of a bundler: to resolve an import, and to put one module through its loaders. */
import type { Options } from '../../options/options.js'
import type { FileOverlay } from '../process/file-overlay.js'

/** A name, to a request and its export. With no export, the name is what `require` gives. */
export type Provided = Record<string, [request: string, ...path: string[]]>

export interface Import {
  specifier: string
  /** The `id` of the module that has the import. */
  importer: string
  kind: 'import' | 'require'
}

export interface ResolvedModule {
  id: string
  /** Absolute. A virtual module has none. */
  file?: string
  /** With its `?`, or empty. */
  query: string
  /** The import that led to it. A rule can depend on the importer. */
  from: Import
}

/** What the app's loaders and plugins made of a module. Its imports are left as they are. */
export type Output =
  | { kind: 'script'; code: string; map?: object | string }
  | {
      kind: 'style'
      code: string
      /** Those of a CSS module. */
      exports?: Record<string, string>
      /** All that it exports, if that is more than text. */
      values?: object
    }
  | { kind: 'json'; code: string }
  | { kind: 'asset'; bytes: Uint8Array }

export interface Tools {
  /** Nothing for an import that leads nowhere, or that the bundler leaves to the page. */
  resolve(request: Import): Promise<ResolvedModule | undefined>
  /** Nothing if it failed. */
  load(module: ResolvedModule): Promise<Output | undefined>
  /** An imported image is more than its URL, so it must go through the loaders too. */
  loadsImages?: boolean
  /** The utility CSS for a text, from a generator that works on the whole bundle rather than on a stylesheet. */
  generateUtilities?(text: string, known: string[]): Promise<string>
}

export interface Failure {
  /** The module that it happened in, where that is known. */
  id?: string
  message: string
  /** From 1. */
  line?: number
  column?: number
}

export interface Driver {
  /** The bundler's root folder. */
  root: string
  /** Those that the config gives our plugin. */
  options: Options
  /** The bundler's constants, as code. */
  constants: Record<string, string>
  /** The free names that the bundler itself imports for a module. */
  provided?: Provided
  /** Runs one build, which lasts as long as `work`. Some bundlers tell their errors only at the end. */
  build(work: (tools: Tools) => Promise<void>): Promise<Failure[]>
}

export interface DriverSetup {
  dir: string
  config: string
  scratch: string
  overlay: FileOverlay
  /** Called with each file that a stylesheet embeds. It throws to refuse one. */
  checkEmbedded(file: string): void
}

/** A config can describe several builds. */
export type OpenDrivers = (setup: DriverSetup) => Promise<Driver[]>

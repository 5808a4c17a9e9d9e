import type { Manifest } from '../manifest/format.js'

/**
 * One tenant's overrides: each file's `/`-separated path inside the folder, to its text, or to the data URL of a
 * binary file. The files under `.forks/` record where forks came from, and travel with the rest.
 */
export type Folder = Readonly<Record<string, string>>

/** A folder in which any file may be given as its bytes. */
export type FolderInput = Readonly<Record<string, string | Uint8Array>>

export interface Diagnostic {
  severity: 'error' | 'warning'
  /** The kind of fault, such as `syntax`, `missing-module` or `missing-export`. */
  code: string
  file: string
  /** From 1. */
  line: number
  /** From 1, in UTF-16 code units. */
  column: number
  /** The cause, and on later lines the remedy. */
  message: string
}

export interface SourceMap {
  version: number
  sources: (string | null)[]
  sourcesContent?: (string | null)[]
  names: string[]
  mappings: string
}

/** `css` is a stylesheet that goes with a script, as the styles of a Vue file do. */
export type TransformResult =
  string | { code: string; map?: object | string | null; css?: string } | null | undefined

/**
 * Sees each file before the compiler does, and returns nothing to leave it as it is. The result is read by
 * the file's extension, and as JavaScript where the compiler does not know the extension.
 */
export type Transform = (source: string, file: string) => TransformResult | Promise<TransformResult>

export interface CompileOptions {
  manifest: Manifest
  /** A script replaces the earlier script of its name on a page. Default: `overrides`. */
  name?: string
  /** The script's own-path imports give the script below it on the page, and only then the original. */
  stack?: boolean
  /** For previews of drafts: a loop that runs for a second with no break throws. */
  guardLoops?: boolean
  transform?: Transform
  /** Compile with the app's own toolchain, in place of the portable one and `transform`. */
  project?: Toolchain
  /** `false` skips the source map. */
  sourceMap?: boolean
  /** Binary files of more bytes than this come in `assets`, for the caller to serve. Default: all are inlined. */
  inlineLimit?: number
  /** The folder that `assets` are served from, as a URL that may be relative to the script's. Default: the script's own. */
  assetsUrl?: string
}

/** An image or a font that the script does not hold. */
export interface Asset {
  /** The name to serve it under. It holds a hash of the content, so it may be cached for ever. */
  name: string
  /** Its path in the folder. */
  file: string
  /** Its media type. */
  type: string
  bytes: Uint8Array
}

export type CompileResult =
  | {
      ok: true
      /** ASCII, and safe inside a `<script>` element. It has no `sourceMappingURL` comment. */
      script: string
      map: SourceMap | undefined
      /** The logical paths that the script overrides. */
      modules: string[]
      /** The CSS files in the script, in cascade order. */
      styles: string[]
      /** Empty unless `inlineLimit` is set. */
      assets: Asset[]
      /** Warnings. */
      diagnostics: Diagnostic[]
    }
  | { ok: false; diagnostics: Diagnostic[] }

/** An app's own toolchain, as `openProject` of `unplugin-overrides/project` gives it. */
export interface Toolchain {
  prepare(folder: Folder, manifest: Manifest): Promise<Prepared>
}

/** What a toolchain made of a folder. It is plain data, which can be sent to another thread, but not a stored format. */
export interface Prepared {
  /** The folder's files by their paths, and what they bring with them by names that no folder file has. */
  files: Record<string, PreparedFile>
  /** The folder's files that went into others, as a Sass partial does. */
  included?: string[]
  constants: Record<string, string>
  diagnostics: Diagnostic[]
}

export interface PreparedFile {
  kind: 'script' | 'style' | 'json' | 'asset'
  /** An asset's is its data URL. */
  code: string
  map?: object | string
  /** Those of a CSS module. */
  exports?: Record<string, string>
  /** By specifier. The linker resolves any other as it would with no toolchain. */
  imports: Record<string, PreparedTarget>
  /** The folder's file that this is a part or a variant of. */
  partOf?: string
  /** For a module from outside the folder: the import that brought it. */
  origin?: Pick<Diagnostic, 'file' | 'line' | 'column'>
}

/** Another prepared file, or the logical path of a module of the release. */
export type PreparedTarget = { file: string; module?: undefined } | { module: string; file?: undefined }

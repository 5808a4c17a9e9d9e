/** The manifest's shape. The compiler reads it in browsers too, so this file imports nothing. */

export const MANIFEST_FORMAT = 1

export interface Manifest {
  format: number
  /** The version of unplugin-overrides that wrote it. It is no part of `release`, and the earliest manifests lack it. */
  pluginVersion?: string
  namespace: string
  /** A hash of everything that an override can depend on: exposed source, importable names, constants. */
  release: string
  /** The plugin's option of that name. */
  framework?: 'react' | 'vue'
  /** The bundle holds the runtime's core alone. Scripts and previews bring the rest, by what the manifest says. */
  live?: 'preview'
  /** The exposed and importable modules that are only in lazy chunks. */
  lazy?: string[]
  /** On webpack and Rspack, by logical path: a file with a side effect that an override would put off, as both wait for top-level await. */
  delays?: Record<string, string>
  /** By logical path, sorted. */
  modules: Record<string, ManifestModule>
  /** Each package or alias specifier that an exposed module or `shared` uses, to its logical path. */
  specifiers: Record<string, string>
  /** Specifier prefix to logical path prefix, without final slashes: `{ "@": "src" }`. */
  aliases: Record<string, string>
  jsx: JsxSettings
  /** Build-time constants: an expression such as `process.env.NODE_ENV`, to the code that replaces it. */
  define: Record<string, string>
  /** How the app's TypeScript is compiled, where that is not as the language's standard has it. */
  language?: Language
  /** What the bundle holds, for `--project`. Like `utilities`, it is no part of `release`. */
  bundled?: {
    /** The app's own files, and those of packages that have code in the bundle, named as a module's `file` is. */
    files: Record<string, BundledFile>
    /** The versions of each package that those are from. */
    packages: Record<string, string[]>
  }
  /** In an app whose CSS a generator makes from the classes that it uses. */
  utilities?: UtilityRecord
  /** The first plain stylesheet and those that follow it, in their order on the page. It is no part of `release`. */
  cascade?: Stylesheet[]
  /** The names in the app's CSS. It is no part of `release`. */
  styles?: StyleNames
}

export interface StyleNames {
  /** Both are empty where `utilities` lists the names. */
  classes: string[]
  variables: string[]
  /** The classes of each of the app's CSS modules as they are written, by its file. */
  modules: Record<string, string[]>
}

export interface Stylesheet {
  file: string
  /** It is only in lazy chunks. */
  lazy?: true
  /** The properties that each selector sets, where the build has read them. */
  rules?: Record<string, string[]>
}

export interface BundledFile {
  /** For a package's file: the exports that the bundle kept, where the bundler tells. */
  exports?: string[]
  /** It is in `node_modules`. */
  installed?: true
  /** How many installed copies of it the bundle holds, if more than one. */
  copies?: number
  /** With the `sources` option, for the app's own files. */
  hash?: string
}

export interface UtilityRecord {
  generator: 'tailwind-3' | 'tailwind-4' | 'unocss'
  /** The stylesheets that Tailwind fills. */
  sheets: string[]
  /** Every class that the release's CSS has a rule for, and UnoCSS's attributes as `[p~="x-4"]`. */
  classes: string[]
  /** The custom properties and keyframes that the release's CSS defines. */
  definitions: string[]
}

/** The settings on which compilers differ in what the same source means. */
export interface Language {
  /** A class field's value is assigned in the constructor, after parameter properties. */
  assignsFields?: boolean
  /** A class field with no value is only a type. */
  dropsEmptyFields?: boolean
  /** An import that gives no value still runs its module. */
  keepsImports?: boolean
  /** A JSX attribute's string keeps its line breaks. */
  keepsAttributeLines?: boolean
}

/** `*` is the namespace, and `module.exports` is what `require()` gives. */
export type ExportOf = [path: string, name: string]

/** What the app's loaders and plugins did to one module. Paths are logical paths. */
export interface ToolchainRecord {
  /** The names that were imported for it, as by auto-imports or ProvidePlugin. */
  injected?: Record<string, ExportOf>
  /** The imported names that were taken from another module than the one that it names. */
  redirected?: { specifier: string; name: string; to: ExportOf }[]
  /** The modules that were imported for their side effects, such as polyfills. */
  prelude?: string[]
  /** The names that it reads from the page, other than the browser's own. */
  globals?: string[]
  /** Some words of its source that the result lacks. The portable compiler would keep them. */
  removes?: string[]
  /** Some words of the result that its source lacks. The portable compiler would not write them. */
  adds?: string[]
  /** Where it is not the manifest's. */
  language?: Language
}

export type JsxSettings =
  { runtime: 'automatic'; importSource: string } | { runtime: 'classic'; pragma: string; pragmaFrag: string }

/**
 * What `require(id)` gives.
 * - `esm`: a namespace, with the default export under `default`.
 * - `commonjs`, `json`, `asset`, `style`: a value. It is the default import unless it has `__esModule`.
 */
export type ModuleType = 'esm' | 'commonjs' | 'json' | 'asset' | 'style'

/** What the live layer must know of an exposed module. Other modules are named by ID. runtime/core/table.ts has each field. */
export interface LiveRow {
  keep?: boolean
  rank?: number
  imports?: string[]
  lateImports?: string[]
  components?: string[]
  takes?: Record<string, string[]>
  signature?: string[]
  onlyTemplateImports?: boolean
}

export interface ManifestModule {
  id: string
  exposed: boolean

  // Exposed and importable modules.
  /** Overrides may import it. Every exposed module is importable. */
  importable?: true
  /** The path with its extension, before `mapping`. Its imports are relative to this. */
  file?: string
  type?: ModuleType
  /** The names that overrides may import, sorted. */
  exports?: string[]
  /** It may have names beyond `exports`, as CommonJS does. */
  open?: true
  /** The build holds only `exports`, and the module may have more, so a missing name calls for `shared`. */
  partial?: true
  /** The namespaces among its exports that are held whole, though exposed modules only read members of them. */
  namespaces?: string[]
  /** With `trim`: the namespaces among its exports whose members `exports` lists one by one, as `z.string`. */
  trimmed?: string[]
  /** It, or something that it imports, has top-level await. */
  async?: true
  /** On a barrel: each name that comes from an exposed module, to that module's logical path. */
  forwards?: Record<string, string>
  /** An image or a font that an exposed module imports. A file at its path in an override folder replaces it. */
  replaceable?: true
  /** On Rollup, Rolldown and Vite: the files that go on using the original of a replaceable asset. */
  keptBy?: string[]

  /** With `live: 'preview'`: this is the React or Vue that components get their stand-ins from. */
  library?: true

  // Exposed modules.
  /** With `live: 'preview'`. */
  live?: LiveRow
  /** A hash of the source, the same for any encoding or line ending. */
  hash?: string
  /** Each specifier in the module, as written and after the app's loaders, to its logical path. */
  imports?: Record<string, string>
  /** The modules that are on the page whenever this one is, by logical path, with the names that it takes of each. */
  needs?: Record<string, string[]>
  /** With `lazyTable`: a hash of the unexposed modules and names in `needs`. */
  importsHash?: string
  /** The unexposed files, entries aside, that copy one of its exports as they load, and so miss a late override. */
  copiedBy?: string[]
  /** Barrels pass its exports on, and nothing uses them. */
  unused?: true
  /** Its variables that hold state, such as a context or a store, each with the two or more exports that use it. */
  sharedState?: Record<string, string[]>
  /** On Rollup, Rolldown and Vite: the names that it passes on, and that an override cannot change for importers. */
  unreplaceable?: string[]
  /** It imports CommonJS as Node does: the default import is `module.exports`, even with `__esModule`. */
  nodeInterop?: true
  toolchain?: ToolchainRecord
  /** With the `sources` option: the file's text, with LF line endings and no BOM. */
  source?: string
}

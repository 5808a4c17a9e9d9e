import type { Options } from 'unplugin-overrides'

/** An app, in terms that every bundler has. */
export interface App {
  /** The app's folder. */
  context: string
  /** Relative to `context`. */
  entry: string
  /** Specifier to absolute path. */
  alias: Record<string, string>
  /** Build-time constants, as code. */
  define: Record<string, string>
  /** The plugin's options. `false` builds without the plugin. */
  overrides: Options | false
  /** For bundlers that have a module registry. */
  chunkLoadingGlobal?: string
}

/** What a production build left in its folder. */
export interface Output {
  /** The bundler's version. */
  version: string
  /** The files that a page must load, in order, relative to the folder. */
  scripts: string[]
  styles: string[]
  /** Whether `scripts` are ES modules. */
  isModule: boolean
  /** The code that the plugin added to the bootstrap, before the app's minifier. */
  bootstrap: string
  /** The IDs in the bundler's own registry, by file relative to `context`. */
  registry: Record<string, string>
}

export interface Bundler {
  /** Its folder in the site, and the plugin's entry point. */
  id: string
  name: string
  /** Whether apps on one page can share a chunk loader, and so collide. */
  hasRegistry: boolean
  /** Rejects on any error or warning. The output must work from any URL. */
  build(app: App, folder: string): Promise<Output>
}

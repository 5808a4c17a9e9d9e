import type { Compilation, Compiler, Module } from 'webpack'
import type { ResolvedOptions } from '../../options/options.js'

/** What differs between webpack and Rspack. Rspack's objects are typed as webpack's where they behave alike. */
export interface WebpackLike {
  name: string
  /** The oldest version that works, and the first that is not known to. */
  supported: [from: string, below: string]
  version(compiler: Compiler): string
  /**
   * Stops the bundler from concatenating a module and, for `whole`, from dropping, renaming or inlining
   * its exports. Without this, the loader makes the module import itself, to the same effect.
   */
  optOut?(compilation: Compilation, modules: () => Iterable<[module: Module, whole: boolean]>): void
  /**
   * Gives the code for the module cache, and lets the bundler go on inlining entry modules, other than those of `isOurs`.
   * Without this, the runtime asks for the bundler's cache and interceptors, which rules inlining out.
   */
  keepInlining?(compilation: Compilation, isOurs: (module: Module) => boolean): string
  /** Resolves an `import` without noting what to watch, which is quicker than the loader's way. False if it leads nowhere. */
  resolveUnwatched(compilation: Compilation): (folder: string, request: string) => Promise<string | false>
  /** Makes module identifiers name the loader by `LOADER_ALIAS`, and returns the path for rules to use. */
  installLoader(compiler: Compiler): string
  /** Calls `assign` when module IDs are due, and sets the IDs that it gives by module identifier. */
  setModuleIds(compilation: Compilation, assign: () => ReadonlyMap<string, string>): void
  /** Changes to the bundler's options, before they have their defaults. `selector` differs when our rules do. */
  configure?(compiler: Compiler, selector: string, exposes: boolean): void
  /** If this version of the bundler cannot, it gives the first that can. */
  namespaceChunkIds(compiler: Compiler, options: ResolvedOptions): string | void
}

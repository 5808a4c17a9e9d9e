/** What an adapter tells the core about one build. Modules are known by a key of the adapter's choosing. */
import type { Candidate } from '../ids/assign-paths.js'
import type { Importers } from '../analysis/importers.js'
import type { ToolchainEffects } from './record/toolchain-effects.js'
import type { ModuleType } from './format.js'
import type { Dependency } from '../analysis/dependencies.js'
import type { Outline } from '../analysis/outline.js'

export interface ResolvedImport extends Dependency {
  target: string
}

export interface ExposedModule {
  /** Absolute. */
  file: string
  /** From `sourceHash`. */
  hash: string
  outline: Outline
  imports: ResolvedImport[]
  nodeInterop?: boolean
  effects?: ToolchainEffects
  /** An image or a font, which is exposed because an exposed module imports it. */
  asset?: {
    /** The absolute files that would not see a replacement. */
    keptBy: string[]
  }
}

export interface ModuleTraits {
  type: ModuleType
  async: boolean
  /** All its exports, if the bundler knows them. */
  provided?: string[]
  /** The exports that the build holds, if the bundler dropped the others. */
  retained?: string[]
}

export interface Build {
  /** Every module that gets an ID, the exposed and importable ones included. */
  modules: ReadonlyMap<string, Omit<Candidate, 'role'>>
  exposed: ReadonlyMap<string, ExposedModule>
  /** Importable in whole, each with the specifiers that `shared` names it by. */
  shared: ReadonlyMap<string, string[]>
  entries: ReadonlySet<string>
  importers: Importers
  /** Asked of exposed and importable modules only. */
  traits(key: string): ModuleTraits
  /** The bundler's constants, as code. */
  define: Record<string, string>
  /** The free names that the bundler fills in, and whose values cannot be recorded. */
  unrecordedNames?: string[]
  /** The bundler's aliases that lead to an absolute path. */
  aliases: Record<string, string>
}

import { createLocator, type Locator } from '../../ids/locate.js'
import type { ProvidedNames } from '../../manifest/record/toolchain-effects.js'
import type { CheckedOptions, ResolvedOptions } from '../../options/options.js'
import { resolveOptions } from '../../options/resolve-options.js'
import { select, type Selection } from '../../options/selection.js'

/** What an adapter reads from its bundler's config. */
export interface BundlerSettings {
  /** What links the modules. Vite builds with one of the first two, and its dev server leaves it to the browser. */
  bundler: 'rollup' | 'rolldown' | 'browser'
  /** Where relative paths in the config start. */
  folder: string
  followsLinks: boolean
  /** It makes a module of an image or a font that is imported, as Vite does. */
  importsAssets?: boolean
  /** Its output is not public, and its manifest must not take the place of the browser's. */
  isForServer?: boolean
  /** The bundler's constants, as code. */
  define: Record<string, string>
  /** The names that the bundler imports for any module that uses them. */
  provided?: ProvidedNames
  /** The bundler's aliases that lead to an absolute path. */
  aliases: Record<string, string>
  /** The options of each output, if the bundler shows them before it builds. */
  outputs?: OutputSettings[]
  /** Gives JavaScript, where the bundler compiles TypeScript and JSX only after its plugins have run. */
  compile?(id: string, code: string, moduleType: string | undefined): Promise<Compiled | undefined>
}

export interface Compiled {
  code: string
  map: object
  moduleType: string
}

export interface OutputSettings {
  sourcemap?: unknown
  manualChunks?: unknown
  codeSplitting?: unknown
  advancedChunks?: unknown
}

/** What stays the same from one build of a config to the next. */
export interface Setup extends BundlerSettings {
  options: ResolvedOptions
  selection: Selection
  locator: Locator
}

export function createSetup(checked: CheckedOptions, settings: BundlerSettings): Setup {
  const options = resolveOptions(checked, settings.folder, settings.followsLinks)
  // A plugin that replaces constants does not show them, and nearly every app replaces this one.
  const mode = process.env.NODE_ENV === 'development' ? 'development' : 'production'
  const define = { 'process.env.NODE_ENV': `"${mode}"`, ...settings.define }
  return { ...settings, define, options, selection: select(options), locator: createLocator(options.context) }
}

/** Whether an output passes the test, or may do so because the outputs are not known yet. */
export const anyOutput = ({ outputs }: Setup, test: (output: OutputSettings) => unknown): boolean =>
  outputs?.some(test) ?? true

/** The option that holds Rolldown's chunk groups, if there are any. It has had two names. */
export const groupsOption = (output: OutputSettings): 'codeSplitting' | 'advancedChunks' | undefined =>
  (['codeSplitting', 'advancedChunks'] as const).find(
    (name) => (output[name] as { groups?: unknown })?.groups,
  )

export const splitsByHand = (output: OutputSettings): boolean =>
  !!(output.manualChunks ?? groupsOption(output))

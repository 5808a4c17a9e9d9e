/** Finds the plugins that other plugins have applied, which the config does not list. */
import type { Compiler } from 'webpack'

type Definitions = Record<string, unknown>

/**
 * What every DefinePlugin or ProvidePlugin on an Rspack compiler was given, or nothing on webpack. Rspack has
 * no public list of them, so a test pins this one.
 */
export function rspackDefinitions(
  compiler: Compiler,
  plugin: 'DefinePlugin' | 'ProvidePlugin',
): Definitions[] | undefined {
  const { __internal__builtinPlugins: applied } = compiler as {
    __internal__builtinPlugins?: { name: string; options: Definitions }[]
  }
  return applied?.filter(({ name }) => name === plugin).map(({ options }) => options)
}

/** What the plugins of one class in the config were given. */
export const listedDefinitions = (
  { options, webpack }: Compiler,
  plugin: 'DefinePlugin' | 'ProvidePlugin',
): Definitions[] =>
  options.plugins.flatMap((other): Definitions[] =>
    other instanceof webpack[plugin] ? [(other as { definitions?: Definitions }).definitions ?? {}] : [],
  )

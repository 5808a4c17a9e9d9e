import type * as Vite from 'vite'
import { isNewer } from '../../../common/version.js'
import { InputError } from '../../../compiler/diagnostics.js'

/** The part of a Vite config that builds for the browser. */
export interface ViteClient {
  config: Vite.ResolvedConfig
  plugins: readonly Vite.Plugin[]
  build(): Promise<unknown>
}

export async function openClient(vite: typeof Vite, inline: Vite.InlineConfig): Promise<ViteClient> {
  // It would not ask which assets to embed.
  if (isNewer('5.1.0', vite.version))
    throw new InputError(
      `Compiling with the project needs Vite 5.1 or later, and it has ${vite.version}.\nUpgrade Vite.`,
    )
  // Vite 5 has no builder, and resolves its config anew for each build.
  if (!vite.createBuilder) {
    const config = await vite.resolveConfig(inline, 'build', 'production', 'production')
    return { config, plugins: config.plugins, build: () => vite.build(inline) }
  }
  const builder = await vite.createBuilder(inline, null)
  const client = builder.environments.client ?? Object.values(builder.environments)[0]!
  return { config: client.config, plugins: client.plugins, build: () => builder.build(client) }
}

import { existsSync, realpathSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { InputError } from '../../compiler/diagnostics.js'

const FRAMEWORKS = ['next', 'nuxt'] as const
export const BUNDLERS = [...FRAMEWORKS, 'rsbuild', 'rspack', 'webpack', 'vite', 'rolldown', 'rollup'] as const
export type BundlerName = (typeof BUNDLERS)[number]

const EXTENSIONS = ['js', 'mjs', 'cjs', 'ts', 'mts', 'cts']

function configIn(dir: string): string {
  const configsOf = (tools: readonly string[]): string[] =>
    tools.flatMap(
      (tool) =>
        EXTENSIONS.map((extension) => `${tool}.config.${extension}`).find((name) =>
          existsSync(join(dir, name)),
        ) ?? [],
    )
  // Beside a framework's config, a bundler's is for tests or stories.
  const ofFramework = configsOf(FRAMEWORKS)
  const found = ofFramework.length > 0 ? ofFramework : configsOf(BUNDLERS)
  if (found.length === 1) return join(dir, found[0]!)
  const cause = found.length
    ? `${dir} has the configs of several bundlers: ${found.join(', ')}.`
    : `${dir} has no config for ${BUNDLERS.join(', ')} under its usual name, such as vite.config.js.`
  throw new InputError(`${cause}\nName the one that builds the release with --config.`)
}

/** The real paths of a checkout and of its config. `config` is from `dir`, or else from the working folder. */
export function findConfig(
  dir: string | undefined,
  config: string | undefined,
): { dir: string; config: string } {
  const folder = resolve(dir ?? dirname(config ?? '.'))
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new InputError(`There is no folder ${dir ?? folder}.\nGive --project the app's checkout.`)
  const file = config
    ? [resolve(folder, config), resolve(config)].find((path) => existsSync(path))
    : configIn(folder)
  if (!file) throw new InputError(`There is no config ${config}.\nCheck the path that --config gives.`)
  return { dir: realpathSync(folder), config: realpathSync(file) }
}

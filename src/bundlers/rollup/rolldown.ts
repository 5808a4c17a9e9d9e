import { isAbsolute } from 'node:path'
import type { InputOptions, Plugin, PluginContext } from 'rolldown'
import type { CheckedOptions } from '../../options/options.js'
import { checkVersion } from '../versions.js'
import { providedNames } from './record/provided-names.js'
import { createPlugin } from './plugin.js'
import type { Compiled } from './setup.js'

export const ROLLDOWN_VERSIONS: [string, string] = ['1.0.0', '2.0.0']

type Language = 'jsx' | 'ts' | 'tsx'

const JSX_PRESETS = {
  react: { runtime: 'classic' },
  'react-jsx': { runtime: 'automatic' },
  preserve: 'preserve',
} as const

/** Rolldown compiles TypeScript and JSX after its plugins have run, so we have it do so for exposed modules now. */
function createCompiler(
  input: InputOptions,
): (id: string, code: string, lang: Language) => Promise<Compiled> {
  // Constants, injected names and labels are left to Rolldown's own pass.
  const { define: _, inject: __, dropLabels: ___, jsx: given, ...options } = input.transform ?? {}
  const jsx = typeof given === 'string' ? JSX_PRESETS[given] : given || undefined
  const { tsconfig = true, cwd } = input
  const tools = import('rolldown/utils').then(({ transformSync, TsconfigCache }) => ({
    transformSync,
    cache: typeof tsconfig === 'string' ? new TsconfigCache(tsconfig) : new TsconfigCache(),
  }))
  return async (id, code, lang) => {
    const { transformSync, cache } = await tools
    const result = transformSync(
      id.replace(/\?.*/s, ''),
      code,
      { ...options, jsx, lang, cwd, tsconfig, sourcemap: true } as never,
      cache,
    )
    if (result.errors[0]) throw result.errors[0]
    return { code: result.code, map: result.map!, moduleType: 'jsx' }
  }
}

function absoluteAliases({ resolve }: InputOptions): Record<string, string> {
  const aliases = Object.entries(resolve?.alias ?? {}).flatMap(([name, paths]) => {
    const [path] = [paths].flat()
    return path && isAbsolute(path) && !/[$*]/.test(name) ? [[name.replace(/\/$/, ''), path]] : []
  })
  return Object.fromEntries(aliases)
}

export const rolldown = (options: CheckedOptions): Omit<Plugin, 'name'> =>
  createPlugin(options, {
    transformOrder: 'post',
    settings(context, given) {
      checkVersion('Rolldown', (context as unknown as PluginContext).meta.rolldownVersion, ROLLDOWN_VERSIONS)
      const input = given as InputOptions
      let compiler: ReturnType<typeof createCompiler> | undefined
      return {
        bundler: 'rolldown',
        folder: input.cwd ?? process.cwd(),
        followsLinks: input.resolve?.symlinks !== false,
        define: input.transform?.define ?? {},
        provided: providedNames(input),
        aliases: absoluteAliases(input),
        compile: async (id, code, type) =>
          type === 'jsx' || type === 'ts' || type === 'tsx'
            ? (compiler ??= createCompiler(input))(id, code, type)
            : undefined,
      }
    },
  }) as Omit<Plugin, 'name'>

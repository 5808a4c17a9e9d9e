import { isAbsolute } from 'node:path'
import type { InputOptions, Plugin, PluginContext } from 'rolldown'
import type { CheckedOptions } from '../../options/options.js'
import { checkVersion } from '../versions.js'
import { providedNames } from './record/provided-names.js'
import { createPlugin } from './plugin.js'
import { createCompiler } from './rolldown-compiler.js'

export const ROLLDOWN_VERSIONS: [string, string] = ['1.0.0', '2.0.0']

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
            ? (compiler ??= createCompiler(input, import('rolldown/utils')))(id, code, type)
            : undefined,
      }
    },
  }) as Omit<Plugin, 'name'>

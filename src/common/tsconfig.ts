import { dirname, resolve } from 'node:path'
import type * as GetTsconfig from 'get-tsconfig'
import { onFirstUse } from './on-first-use.js'
import { remember } from './remember.js'

export type Tsconfig = GetTsconfig.TsConfigResult
export type CompilerOptions = NonNullable<Tsconfig['config']['compilerOptions']>

export const getTsconfig = onFirstUse<typeof GetTsconfig>('get-tsconfig')

interface Project {
  tsconfig: Tsconfig
  includes(file: string): unknown
}

/** Finds a file's nearest tsconfig.json, or the project among that one's references which includes the file. */
export function createTsconfigFinder(): (file: string) => Tsconfig | undefined {
  const cache: GetTsconfig.Cache = new Map()
  const projects = new Map<string, Project[]>()
  const load = (path: string): Tsconfig => ({ path, config: getTsconfig().parseTsconfig(path, cache) })

  function projectsOf(path: string): Project[] {
    const root = load(path)
    const references = (root.config.references ?? []).map((reference) =>
      load(resolve(dirname(path), reference.path, reference.path.endsWith('.json') ? '' : 'tsconfig.json')),
    )
    return [
      ...references.map((tsconfig) => ({ tsconfig, includes: getTsconfig().createFilesMatcher(tsconfig) })),
      { tsconfig: root, includes: () => true },
    ]
  }

  return (file) => {
    try {
      const path = getTsconfig().findTsconfig(dirname(file), 'tsconfig.json', cache)
      const candidates = path ? remember(projects, path, () => projectsOf(path)) : []
      return candidates.find(({ includes }) => includes(file))?.tsconfig
    } catch {
      // The app builds without it, so a config that cannot be read is one that its toolchain does not use.
      return undefined
    }
  }
}

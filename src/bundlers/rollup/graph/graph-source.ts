/** The app's module graph as it would be without our generated modules, whichever bundler it comes from. */
import { dirname, resolve } from 'node:path'
import type { ModuleInfo } from 'rollup'
import type { Dependency } from '../../../analysis/dependencies.js'
import { PLUGIN_NAME } from '../../../common/errors.js'
import { remember } from '../../../common/remember.js'
import { assetBehind, GENERATED, realId, resourceOf } from '../module-ids.js'
import type { RewriteSummary } from '../rewrite-summary.js'

export interface GraphModule extends RewriteSummary {
  id: string
  /** In order. It holds what the module requires, too. */
  imports: string[]
  dynamicImports: string[]
  isEntry: boolean
  /** `wrapped` is CommonJS that @rollup/plugin-commonjs has put in a function, exported as `__require`. */
  format: 'esm' | 'commonjs' | 'wrapped' | 'external'
  /** Its export names, with a `*` if it has `export *`, where the bundler lists them. */
  exports?: string[]
  /** Rollup takes any name that it lacks from this export. */
  fallbackExport?: string
  /** The file that it was made from, if its ID does not tell. */
  source?: string
  /** After the app's transforms. */
  code(): string
}

export const isCommonjs = ({ format }: GraphModule): boolean => format === 'commonjs' || format === 'wrapped'

export const externalModule = (id: string): GraphModule => ({
  id,
  imports: [],
  dynamicImports: [],
  isEntry: false,
  format: 'external',
  code: () => '',
})

type Info = Pick<
  ModuleInfo,
  'id' | 'importedIds' | 'dynamicallyImportedIds' | 'isEntry' | 'meta' | 'exports' | 'code'
>

/** A class, as there is one for every module of the app, and Rolldown makes each of these fields only on demand. */
class LoadedModule {
  readonly #info: Info

  constructor(info: Info) {
    this.#info = info
  }

  get isEntry(): boolean {
    return this.#info.isEntry
  }

  get exports(): string[] | undefined {
    return this.#info.exports ?? undefined
  }

  code(): string {
    return this.#info.code ?? ''
  }
}

export const loadedModule = (info: Info, format: GraphModule['format']): GraphModule =>
  Object.assign(new LoadedModule(info), info.meta[PLUGIN_NAME] as RewriteSummary | undefined, {
    id: info.id,
    imports: info.importedIds.filter((id) => !GENERATED.test(id)),
    dynamicImports: info.dynamicallyImportedIds.filter((id) => !GENERATED.test(id)),
    format,
  })

export type Resolver = (
  request: string,
  importer: string,
  kind: Dependency['kind'],
) => Promise<string | undefined>

/** What a bundler must offer for a plan to be made. */
export interface GraphSource {
  /** By ID. `explore` fills it. */
  modules: Map<string, GraphModule>
  resolve: Resolver
  /** Ends when every module of the app is known. */
  explore(): Promise<void>
  /** Adds a module that the app may not import, and all that it leads to. */
  add(request: string, importer: string): Promise<string | undefined>
}

const ENDING = /^(?:[\\/]index)?\.[cm]?[jt]sx?$/

/** The module that a request leads to. A relative one seldom needs the bundler's resolver. */
export function createTargetFinder({ modules, resolve: resolver }: GraphSource): Resolver {
  const known = new Map<string, Promise<string | undefined>>()
  return async (request, importer, kind) => {
    const { imports, dynamicImports } = modules.get(importer)!
    const targets = new Map(
      [...imports, ...dynamicImports].map(realId).map((id) => [assetBehind(id) ?? id, id]),
    )
    const folder = dirname(resourceOf(importer)?.file ?? importer)
    if (/^\.\.?\//.test(request)) {
      const stem = resolve(folder, request)
      if (targets.has(stem)) return targets.get(stem)
      const matches = [...targets.keys()].filter(
        (id) => id.startsWith(stem) && ENDING.test(id.slice(stem.length)),
      )
      if (matches.length === 1) return targets.get(matches[0]!)
    }
    const key = `${kind === 'require'} ${folder} ${request}`
    // The bundler leaves an import that it cannot resolve as it is written.
    const id = realId((await remember(known, key, () => resolver(request, importer, kind))) ?? request)
    return targets.get(assetBehind(id) ?? id)
  }
}

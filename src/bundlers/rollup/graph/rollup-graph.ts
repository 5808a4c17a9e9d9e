/** Reads a Rollup build's graph while it is being built. */
import type { ModuleInfo, PluginContext, ResolvedId } from 'rollup'
import { PLUGIN_NAME } from '../../../common/errors.js'
import type { GraphModule, GraphSource } from './graph.js'
import { GENERATED } from '../module-ids.js'
import type { Notes } from '../transform/notes.js'

const isOwn = (id: string): boolean => !GENERATED.test(id)

export const externalModule = (id: string): GraphModule => ({
  id,
  imports: [],
  dynamicImports: [],
  isEntry: false,
  format: 'external',
  notes: {},
  code: () => '',
})

type Info = Pick<
  ModuleInfo,
  'id' | 'importedIds' | 'dynamicallyImportedIds' | 'isEntry' | 'meta' | 'exports' | 'code'
>

/** A class, as there is one for every module of the app. */
export class LoadedModule implements GraphModule {
  readonly id: string
  readonly imports: string[]
  readonly dynamicImports: string[]
  readonly format: GraphModule['format']
  readonly notes: Notes
  readonly #info: Info

  constructor(info: Info, format: GraphModule['format']) {
    this.id = info.id
    this.imports = info.importedIds.filter(isOwn)
    this.dynamicImports = info.dynamicallyImportedIds.filter(isOwn)
    this.format = format
    this.notes = (info.meta[PLUGIN_NAME] as Notes | undefined) ?? {}
    this.#info = info
  }

  get isEntry(): boolean {
    return this.#info.isEntry
  }

  get exports(): string[] | undefined {
    return this.#info.exports ?? undefined
  }

  readonly code = (): string => this.#info.code ?? ''
}

export function rollupGraph(context: PluginContext, inputs: string[]): GraphSource {
  const modules = new Map<string, GraphModule>()
  const seen = new Set<string>()

  // A resolution carries a package's `sideEffects`, which would be lost if we were first to load by ID alone.
  async function visit(target: Partial<ResolvedId> & { id: string }): Promise<void> {
    const { id } = target
    if (seen.has(id) || !isOwn(id)) return
    seen.add(id)
    if (target.external) return void modules.set(id, externalModule(id))
    const info = await context.load({ ...target, resolveDependencies: true })
    const isCommonJS = (info.meta.commonjs as { isCommonJS?: boolean | string } | undefined)?.isCommonJS
    modules.set(id, new LoadedModule(info, isCommonJS === true ? 'commonjs' : isCommonJS ? 'wrapped' : 'esm'))
    await Promise.all([...info.importedIdResolutions, ...info.dynamicallyImportedIdResolutions].map(visit))
  }

  return {
    modules,
    resolve: async (request, importer, kind) =>
      (
        await context.resolve(request, importer, {
          custom: { 'node-resolve': { isRequire: kind === 'require' } },
        })
      )?.id,
    async explore() {
      const entries = await Promise.all(
        inputs.map((input) => context.resolve(input, undefined, { isEntry: true })),
      )
      // Plugins can add entries at any time.
      for (
        let next: Parameters<typeof visit>[0][] = entries.flatMap((entry) => entry ?? []);
        next.length > 0;
      ) {
        await Promise.all(next.map(visit))
        next = [...context.getModuleIds()]
          .filter((id) => !seen.has(id) && isOwn(id) && context.getModuleInfo(id)!.isEntry)
          .map((id) => ({ id }))
      }
    },
    async add(request, importer) {
      const target = await context.resolve(request, importer)
      if (target) await visit(target)
      return target?.id
    },
  }
}

/** Reads a Rollup build's graph while it is being built. */
import type { ModuleInfo, PluginContext, ResolvedId } from 'rollup'
import { PLUGIN_NAME } from '../../core/errors.js'
import type { GraphModule, GraphSource } from './graph.js'
import { GENERATED } from './module-ids.js'
import type { Notes } from './notes.js'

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

export const moduleFrom = (info: Info, format: GraphModule['format']): GraphModule => ({
  id: info.id,
  imports: info.importedIds.filter(isOwn),
  dynamicImports: info.dynamicallyImportedIds.filter(isOwn),
  get isEntry() {
    return info.isEntry
  },
  format,
  notes: (info.meta[PLUGIN_NAME] as Notes | undefined) ?? {},
  get exports() {
    return info.exports ?? undefined
  },
  code: () => info.code ?? '',
})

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
    modules.set(id, moduleFrom(info, isCommonJS === true ? 'commonjs' : isCommonJS ? 'wrapped' : 'esm'))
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

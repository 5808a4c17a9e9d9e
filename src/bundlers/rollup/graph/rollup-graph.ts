/** Reads a Rollup build's graph while it is being built. */
import type { PluginContext, ResolvedId } from 'rollup'
import { GENERATED } from '../module-ids.js'
import { externalModule, loadedModule, type GraphModule, type GraphSource } from './graph-source.js'

/** In milliseconds. */
const PATIENCE = 5000

export function rollupGraph(context: PluginContext, inputs: string[]): GraphSource {
  const modules = new Map<string, GraphModule>()
  const seen = new Set<string>()
  const loading = new Set<string>()

  // A resolution carries a package's `sideEffects`, which would be lost if we were first to load by ID alone.
  async function visit(target: Partial<ResolvedId> & { id: string }): Promise<void> {
    const { id } = target
    if (seen.has(id) || GENERATED.test(id)) return
    seen.add(id)
    if (target.external) return void modules.set(id, externalModule(id))
    loading.add(id)
    const info = await context.load({ ...target, resolveDependencies: true })
    loading.delete(id)
    const isCommonJS = (info.meta.commonjs as { isCommonJS?: boolean | string } | undefined)?.isCommonJS
    const module = loadedModule(info, isCommonJS === true ? 'commonjs' : isCommonJS ? 'wrapped' : 'esm')
    const { syntheticNamedExports: synthetic } = info
    if (synthetic) module.fallbackExport = synthetic === true ? 'default' : synthetic
    modules.set(id, module)
    await Promise.all([...info.importedIdResolutions, ...info.dynamicallyImportedIdResolutions].map(visit))
  }

  async function explore(): Promise<void> {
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
        .filter((id) => !seen.has(id) && !GENERATED.test(id) && context.getModuleInfo(id)!.isEntry)
        .map((id) => ({ id }))
    }
  }

  /** Rollup itself would fail with only a list of the hooks that never ended. */
  const explainDeadlock = (): void =>
    context.warn(
      `The build is waiting for ${JSON.stringify([...loading][0])}. If another plugin cannot make it until it has loaded all that an exposed module imports, ` +
        'it will wait for ever, as some of that is written only when every other module is made. Leave the modules that it waits for out of `expose`.',
    )

  return {
    modules,
    resolve: async (request, importer, kind) =>
      (
        await context.resolve(request, importer, {
          custom: { 'node-resolve': { isRequire: kind === 'require' } },
        })
      )?.id,
    async explore() {
      process.prependOnceListener('beforeExit', explainDeadlock)
      // A watcher keeps the process alive, so there only the lack of progress tells.
      let lastSeen = -1
      const watchdog = setInterval(() => {
        if (context.meta.watchMode && seen.size === lastSeen && loading.size > 0) {
          clearInterval(watchdog)
          explainDeadlock()
        }
        lastSeen = seen.size
      }, PATIENCE).unref()
      await explore().finally(() => {
        clearInterval(watchdog)
        process.off('beforeExit', explainDeadlock)
      })
    },
    async add(request, importer) {
      const target = await context.resolve(request, importer)
      if (target) await visit(target)
      return target?.id
    },
  }
}

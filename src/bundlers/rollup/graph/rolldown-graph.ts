/**
 * Reads a Rolldown build's graph while it is being built. A hook for each module would hold up Rolldown's
 * threads, so this follows behind them and reads what they have finished.
 */
import { isAbsolute } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { ModuleInfo, PluginContext } from 'rolldown'
import { readOutline } from '../../../analysis/outline.js'
import { parse } from '../../../analysis/parse.js'
import {
  externalModule,
  loadedModule,
  type GraphModule,
  type GraphSource,
  type Resolver,
} from './graph-source.js'
import { GENERATED, resourceOf } from '../module-ids.js'

/** In milliseconds. Each pause is twice the one before, so a slow module is asked about only a few times. */
const FIRST_PAUSE = 1
/** After this long, a module that has not loaded may be one that never will. Otherwise Rolldown can wait for it. */
const PATIENCE = 20
/** Finding that out takes a parse of its importer, so each this many characters there are worth a millisecond more. */
const CHARACTERS_PER_MS = 1000

/** Only a shortcut: code with none of these words and no JSX tag has no imports but the bundler's own helpers. */
const MAY_IMPORT = /\b(?:import|require)\b|\bfrom\s*['"/]|<\/|\/>/

/** @param injects The bundler adds imports for some global names. */
export function rolldownGraph(context: PluginContext, inputs: string[], injects: boolean): GraphSource {
  const modules = new Map<string, GraphModule>()
  const resolveFully: (...args: Parameters<Resolver>) => ReturnType<PluginContext['resolve']> = (
    request,
    importer,
    kind,
  ) => context.resolve(request, importer, { kind: kind === 'require' ? 'require-call' : 'import-statement' })

  /** Rolldown does not mark externals, and fails the build if a plugin loads one. */
  async function isExternal(id: string, importer: GraphModule): Promise<boolean> {
    if (!isAbsolute(id) && !id.startsWith('\0')) {
      const target = await resolveFully(id, importer.id, 'static')
      if (target?.id === id) return !!target.external
    }
    const code = importer.code()
    const { dependencies } = readOutline(code, parse(code, resourceOf(importer.id)?.file))
    const targets = await Promise.all(
      dependencies.map(({ request, kind }) => resolveFully(request, importer.id, kind)),
    )
    const target = targets.find((other) => other?.id === id)
    return target ? !!target.external : !isAbsolute(id) && !id.startsWith('\0')
  }

  const describe = (id: string, info: ModuleInfo | null): GraphModule =>
    // With no info, it failed to load, and Rolldown reports that.
    info ? loadedModule(info, info.inputFormat === 'cjs' ? 'commonjs' : 'esm') : externalModule(id)

  /** Nothing for an external. */
  async function whenLoaded(
    id: string,
    importer: GraphModule | undefined,
  ): Promise<ModuleInfo | null | undefined> {
    for (let waited = 0, patience = PATIENCE; ; waited += waited + FIRST_PAUSE) {
      if (waited === FIRST_PAUSE) patience += (importer?.code().length ?? 0) / CHARACTERS_PER_MS
      const info = context.getModuleInfo(id)
      if (info && (info.inputFormat !== 'unknown' || info.code !== null)) return info
      if (waited >= patience || !isAbsolute(id))
        return importer && (await isExternal(id, importer)) ? undefined : info
      await sleep(waited + FIRST_PAUSE)
    }
  }

  /** Asking Rolldown to wait for a module's imports costs several times as much as this. */
  const hasItsImports = (info: ModuleInfo): boolean =>
    info.importedIds.length + info.dynamicallyImportedIds.length > 0 ||
    (info.inputFormat !== 'unknown' && !injects && !MAY_IMPORT.test(info.code ?? 'import'))

  async function visit(roots: string[]): Promise<void> {
    const queue = new Map<string, GraphModule | undefined>(roots.map((id) => [id, undefined]))
    const add = (module: GraphModule): void => {
      modules.set(module.id, module)
      for (const id of [...module.imports, ...module.dynamicImports])
        if (!modules.has(id) && !queue.has(id)) queue.set(id, module)
    }
    while (queue.size > 0) {
      /** A module with no imports looks like one whose imports are still being resolved. */
      const unsure = new Set<string>()
      for (const [id, importer] of queue) {
        const info = await whenLoaded(id, importer)
        if (info === undefined) add(externalModule(id))
        else if (info && hasItsImports(info)) add(describe(id, info))
        else unsure.add(id)
      }
      const loaded = await Promise.all(
        [...unsure].map(async (id) => describe(id, await context.load({ id, resolveDependencies: true }))),
      )
      for (const module of loaded) modules.set(module.id, module)
      queue.clear()
      loaded.forEach(add)
    }
  }

  return {
    modules,
    resolve: async (...args) => (await resolveFully(...args))?.id,
    async explore() {
      const entries = await Promise.all(
        inputs.map((input) => context.resolve(input, undefined, { isEntry: true })),
      )
      // Plugins can add entries at any time.
      for (
        let next = entries.flatMap((entry) => (entry && !entry.external ? entry.id : []));
        next.length > 0;
      ) {
        await visit(next)
        next = [...context.getModuleIds()].filter(
          (id) => !modules.has(id) && !GENERATED.test(id) && context.getModuleInfo(id)?.isEntry,
        )
      }
    },
    async add(request, importer) {
      const target = await resolveFully(request, importer, 'static')
      if (target?.external) modules.set(target.id, externalModule(target.id))
      else if (target && !modules.has(target.id)) {
        await context.load({ ...target, resolveDependencies: true })
        await visit([target.id])
      }
      return target?.id
    },
  }
}

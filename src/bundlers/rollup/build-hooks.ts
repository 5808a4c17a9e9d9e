/** The hooks of one config. They rewrite each exposed module as it comes, and plan the rest when the graph is whole. */
import type { InputOptions as RolldownInput } from 'rolldown'
import type { InputOptions, Plugin, PluginContext } from 'rollup'
import type { Readings } from '../../analysis/readings.js'
import { ASSET_REQUEST } from '../../common/asset-types.js'
import { PLUGIN_NAME } from '../../common/errors.js'
import { writeHiddenManifest } from '../../manifest/hidden-file.js'
import { measureRequest } from '../../manifest/measurement.js'
import { recordBundle } from '../../manifest/record/bundled.js'
import { bundleContents } from './record/bundled.js'
import { formatManifest } from '../../manifest/write.js'
import { LINK_FILE } from '../link-file.js'
import { editChunk } from './emit/chunk-edits.js'
import { generatedModule, linkCode, refuseUnplanned } from './emit/generated-module.js'
import { addRuntimeToLists, placeGeneratedModules } from './emit/manual-chunks.js'
import { fillPages } from './emit/pages.js'
import { createPlan, emptyPlan, type Plan } from './emit/plan.js'
import { entryFilter, exposedFilters, listInputs } from './filters.js'
import { rolldownGraph } from './graph/rolldown-graph.js'
import { rollupGraph } from './graph/rollup-graph.js'
import { GENERATED, resolveGenerated } from './module-ids.js'
import { STAND_INS, resolveAsset, standInModule } from './record/asset-stand-ins.js'
import type { Setup } from './setup.js'
import { transformCommonjs, transformModule, type RewriteCache } from './transform/transform.js'

/** What outlives a build. Each entry is checked against its inputs, so configs can share them. */
export interface BuildCaches {
  readings: Readings
  rewrites: RewriteCache
}

export const COMMONJS_STEP = `${PLUGIN_NAME}:commonjs`

/** Goes just before @rollup/plugin-commonjs, to see CommonJS modules as they are written. */
export const commonjsStep = (setup: Setup): Plugin => ({
  name: COMMONJS_STEP,
  transform: {
    filter: { id: exposedFilters(setup.selection.expose) },
    handler: (code, id) => transformCommonjs({ id, code, isEntry: false }, setup),
  },
})

export function createBuildHooks(
  setup: Setup,
  input: InputOptions,
  caches: BuildCaches,
  transformOrder?: 'post',
): Omit<Plugin, 'name'> {
  const isRollup = setup.bundler === 'rollup'
  const isMeasured = !!measureRequest()
  const inputs = listInputs(input.input)
  const entries = inputs.map((file) => entryFilter(file, setup.folder))
  const transformed = [GENERATED, STAND_INS, ...exposedFilters(setup.selection.expose), ...entries]
  if (isRollup) transformed.push(setup.selection.sharedImports.length > 0 ? /^/ : /\?commonjs-es-import$/)

  let planning: Promise<Plan> | undefined
  /** The latest. Rolldown builds once for each output, and may start on one while it renders another. */
  let plan: Plan | undefined
  let failure: unknown
  /** The app's own modules have all been transformed. */
  let isExplored = false

  const manifestHooks: Omit<Plugin, 'name'> = {
    buildEnd(error) {
      if (error) return
      if (failure) throw failure
      const wasPlanned = [...this.getModuleIds()].some((id) => GENERATED.test(id))
      if (!plan || !wasPlanned) plan = emptyPlan(setup)
      for (const warning of plan.warnings) this.warn(warning)
    },

    generateBundle(_, bundle) {
      fillPages(this, bundle, plan!.manifest.release, setup)
      const fileName = setup.options.manifest
      if (!fileName) return
      const record =
        setup.selection.expose.include.length > 0 &&
        recordBundle(bundleContents(this, bundle, plan!.modules), setup.options, caches.readings)
      const source = formatManifest({ ...plan!.manifest, ...record })
      const { hidesManifest, context } = setup.options
      if (hidesManifest && !setup.isForServer) writeHiddenManifest(context, fileName, source)
      else this.emitFile({ type: 'asset', fileName, source })
    },
  }
  if (setup.selection.expose.include.length === 0) return manifestHooks

  async function makePlan(context: PluginContext): Promise<Plan> {
    const injects = Object.keys((input as RolldownInput).transform?.inject ?? {}).length > 0
    const source = isRollup ? rollupGraph(context, inputs) : rolldownGraph(context as never, inputs, injects)
    return (plan = await createPlan(source, setup, caches.readings, () => (isExplored = true)))
  }

  async function whenPlanned(context: PluginContext): Promise<Plan | undefined> {
    try {
      return await (planning ??= makePlan(context))
    } catch (error) {
      if (isRollup) throw error
      // Rolldown would print it for each generated module. It calls `buildEnd` before it links them.
      failure ??= error
      return undefined
    }
  }

  return {
    ...manifestHooks,

    outputOptions: {
      order: 'post',
      handler(output) {
        // Unlike Rollup, Rolldown calls this before it builds.
        if (!isRollup) (setup.outputs ??= []).push(output)
        return placeGeneratedModules(output, setup, () => plan!)
      },
    },

    buildStart() {
      planning = failure = undefined
      isExplored = false
    },

    resolveId: {
      order: 'pre',
      filter: { id: [GENERATED, ASSET_REQUEST] },
      handler(specifier, ...rest) {
        if (!GENERATED.test(specifier)) return resolveAsset(this, setup, specifier, ...rest)
        const id = resolveGenerated(specifier)
        return plan?.modules.get(id)?.format === 'external' ? { id, external: true } : id
      },
    },

    load: {
      order: 'pre',
      filter: { id: [GENERATED, STAND_INS, LINK_FILE] },
      // Generated code comes from `transform`: Rollup runs only so many `load` hooks at once, and these must wait.
      handler: (id) =>
        GENERATED.test(id) || STAND_INS.test(id) ? { code: '', moduleType: 'js' } : linkCode(id, setup),
    },

    shouldTransformCachedModule: {
      // Before @rollup/plugin-commonjs, which would wait here for a cached module's imports, and so for the plan.
      order: 'pre',
      handler: ({ id, meta }) =>
        GENERATED.test(id) || LINK_FILE.test(id) || !!meta?.[PLUGIN_NAME] || isExplored || null,
    },

    transform: {
      order: transformOrder,
      filter: { id: transformed },
      async handler(code, id, details?: object) {
        if (GENERATED.test(id)) {
          const module = generatedModule(id, await whenPlanned(this))
          // The `cost` command would count code that maps to nothing for the file before it.
          return isMeasured ? { ...module, map: undefined } : module
        }
        if (STAND_INS.test(id)) return standInModule(id, setup)
        const task = {
          id,
          code,
          moduleType: (details as { moduleType?: string } | undefined)?.moduleType,
          isEntry: entries.some((entry) => entry.test(id)),
          isOnlyShared: isRollup && isExplored,
          meta: isRollup ? this.getModuleInfo(id)?.meta : undefined,
        }
        return transformModule(task, setup, this.meta.watchMode ? caches.rewrites : undefined)
      },
    },

    renderStart({ manualChunks }) {
      if (isRollup && typeof manualChunks === 'object') return addRuntimeToLists(manualChunks, this, plan!)
      return undefined
    },

    renderChunk: {
      order: 'pre',
      handler(chunk, info, { format }) {
        refuseUnplanned(info.moduleIds, plan!, setup)
        const code = editChunk(chunk, info, format, plan!, setup)
        return code === chunk ? null : { code, map: null }
      },
    },

    onLog(_, log) {
      // The app's own cycles are reported once as they are, and again through our modules.
      return !(log.code === 'CIRCULAR_DEPENDENCY' && log.ids?.some((id) => GENERATED.test(id)))
    },
  }
}

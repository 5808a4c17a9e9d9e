/** The plugin for Rollup and Rolldown, and for Vite's builds. */
import type { InputOptions as RolldownInput } from 'rolldown'
import type { InputOptions, Plugin, PluginContext } from 'rollup'
import { OverridesError, PLUGIN_NAME } from '../../common/errors.js'
import type { ImporterCache } from '../../analysis/importers.js'
import { formatManifest } from '../../manifest/write.js'
import type { CheckedOptions } from '../../options/options.js'
import { resolveOptions } from '../../options/resolve-options.js'
import { select } from '../../options/selection.js'
import { LINK_FILE } from '../link-file.js'
import { awaitModule, liveStandIns } from './emit/chunk-edits.js'
import { entryFilter, exposedFilters, listInputs } from './filters.js'
import { importOf, requireDefault } from './js-text.js'
import { GENERATED, LINK, resolveGenerated } from './module-ids.js'
import type { Plan } from './emit/plan.js'
import type { Setup } from './setup.js'
import type { Compiled, RewriteCache, Transformed } from './transform/transform.js'

export const engine = (): Promise<typeof import('./engine.js')> => import('./engine.js')

/** What differs between the three. */
export interface Flavour {
  /** Reads the bundler's settings, once its config is final. It also checks the bundler's version. */
  settings(context: PluginContext, input: InputOptions): Settings
  /** Plugins of Vite run in an order of their own, and must come before its import analysis. */
  order?: 'post'
  compile?(id: string, code: string, moduleType: string | undefined): Promise<Compiled | undefined>
}

export interface Settings extends Pick<Setup, 'bundler' | 'importsAssets' | 'define' | 'aliases'> {
  folder: string
  followsLinks: boolean
  /** False only if it is known that no source map is wanted. */
  withMaps(): boolean
}

export function createSetup(checked: CheckedOptions, settings: Settings): Setup {
  const { bundler, importsAssets, aliases, folder, followsLinks } = settings
  const options = resolveOptions(checked, folder, followsLinks)
  // A plugin that replaces constants does not show them, and nearly every app replaces this one.
  const mode = process.env.NODE_ENV === 'development' ? 'development' : 'production'
  const define = { 'process.env.NODE_ENV': `"${mode}"`, ...settings.define }
  return { bundler, importsAssets, define, aliases, options, selection: select(options) }
}

export const linkCode = (id: string, { bundler }: Setup): string =>
  id.endsWith('.cjs')
    ? `exports.linked = ${requireDefault(LINK, bundler === 'rolldown')};`
    : `${importOf(LINK, 'linked')} export { linked };`

export function generatedResult(id: string, { generated }: Plan): Omit<Transformed, 'meta'> {
  const code = generated.get(id)
  if (code === undefined) {
    throw new OverridesError(
      'An exposed module joined the build after all the others had loaded. Emit its chunk in `buildStart`, or leave it out of `expose`.',
    )
  }
  return { code, map: { mappings: '' }, moduleSideEffects: true, moduleType: 'js' }
}

/** One build. */
interface Session {
  setup: Setup
  withMaps: Settings['withMaps']
  inputs: string[]
  entries: RegExp[]
  /** Rolldown's `transform.inject` is in use. */
  injects: boolean
  plan?: Promise<Plan>
  finished?: Plan
  /** Why there is no plan. */
  failure?: unknown
  /** The app's own modules have all been transformed. */
  isExplored?: boolean
}

async function flatten(plugins: unknown): Promise<Plugin[]> {
  const value = await plugins
  return Array.isArray(value)
    ? (await Promise.all(value.map(flatten))).flat()
    : value
      ? [value as Plugin]
      : []
}

export function createPlugin(checked: CheckedOptions, flavour: Flavour): Omit<Plugin, 'name'> {
  let session: Session
  const cache: ImporterCache = new Map()
  const rewrites: RewriteCache = new Map()
  /** Filled in `options`, which is before bundlers read filters. */
  const transformed: RegExp[] = [GENERATED]

  const commonjsStep: Plugin = {
    name: `${PLUGIN_NAME}:commonjs`,
    transform: {
      filter: { id: transformed },
      async handler(code, id) {
        const { setup, withMaps } = session
        return (await engine()).transformCommonjs({ id, code, isEntry: false, withMap: withMaps() }, setup)
      },
    },
  }

  const common: Omit<Plugin, 'name'> = {
    async options(input) {
      const settings = flavour.settings(this as PluginContext, input)
      const setup = createSetup(checked, settings)
      const inputs = listInputs(input.input)
      const entries = inputs.map((file) => entryFilter(file, settings.folder))
      const injects = Object.keys((input as RolldownInput).transform?.inject ?? {}).length > 0
      session = { setup, inputs, entries, injects, withMaps: settings.withMaps }

      const wanted = [...exposedFilters(setup.selection.expose), ...entries]
      if (setup.bundler === 'rollup')
        wanted.push(setup.selection.sharedImports.length > 0 ? /^/ : /\?commonjs-es-import$/)
      transformed.push(
        ...wanted.filter((filter) => !transformed.some((other) => String(other) === String(filter))),
      )

      const plugins = setup.bundler === 'rollup' ? await flatten(input.plugins) : []
      const commonjs = plugins.findIndex(({ name }) => name === 'commonjs')
      if (commonjs < 0 || plugins.includes(commonjsStep) || setup.selection.expose.include.length === 0)
        return null
      return { ...input, plugins: plugins.toSpliced(commonjs, 0, commonjsStep) }
    },

    buildStart() {
      Object.assign(session, { plan: undefined, finished: undefined, failure: undefined, isExplored: false })
    },

    async buildEnd(error) {
      if (error) return
      if (session.failure) throw session.failure
      session.finished ??= (await engine()).emptyPlan(session.setup)
      for (const warning of session.finished.warnings) this.warn(warning)
    },

    generateBundle() {
      const { setup, finished } = session
      const fileName = setup.options.manifest
      if (fileName) this.emitFile({ type: 'asset', fileName, source: formatManifest(finished!.manifest) })
    },
  }
  if ([checked.expose ?? []].flat().length === 0) return common

  async function makePlan(context: PluginContext): Promise<Plan> {
    const { createPlan, rolldownGraph, rollupGraph } = await engine()
    const { setup, inputs, injects } = session
    const source =
      setup.bundler === 'rolldown'
        ? rolldownGraph(context as never, inputs, injects)
        : rollupGraph(context, inputs)
    return (session.finished = await createPlan(source, setup, cache, () => (session.isExplored = true)))
  }

  async function generatedModule(context: PluginContext, id: string): Promise<Omit<Transformed, 'meta'>> {
    try {
      return generatedResult(id, await (session.plan ??= makePlan(context)))
    } catch (error) {
      if (session.setup.bundler === 'rollup') throw error
      // Rolldown would print it for each generated module. It calls `buildEnd` before it links them.
      session.failure ??= error
      return { code: '', map: { mappings: '' }, moduleType: 'js' }
    }
  }

  return {
    ...common,

    resolveId: {
      order: 'pre',
      filter: { id: GENERATED },
      handler(specifier) {
        const id = resolveGenerated(specifier)
        return session.finished?.modules.get(id)?.format === 'external' ? { id, external: true } : id
      },
    },

    load: {
      order: 'pre',
      filter: { id: [GENERATED, LINK_FILE] },
      // Generated code comes from `transform`: Rollup runs only so many `load` hooks at once, and these must wait.
      handler(id) {
        return GENERATED.test(id) ? '' : linkCode(id, session.setup)
      },
    },

    shouldTransformCachedModule: {
      // Before @rollup/plugin-commonjs, which would wait here for a cached module's imports, and so for the plan.
      order: 'pre',
      handler: ({ id, meta }) =>
        GENERATED.test(id) || LINK_FILE.test(id) || PLUGIN_NAME in meta || session.isExplored || null,
    },

    transform: {
      order: flavour.order,
      filter: { id: transformed },
      async handler(code, id, details?: object) {
        if (GENERATED.test(id)) return generatedModule(this, id)
        const { setup, entries, isExplored, withMaps } = session
        return (await engine()).transformModule(
          {
            id,
            code,
            isEntry: entries.some((entry) => entry.test(id)),
            isExtra: isExplored && setup.bundler === 'rollup',
            meta: setup.bundler === 'rollup' ? this.getModuleInfo(id)?.meta : undefined,
            withMap: withMaps(),
            compile:
              flavour.compile &&
              (() =>
                flavour.compile!(id, code, (details as { moduleType?: string } | undefined)?.moduleType)),
          },
          setup,
          this.meta.watchMode ? rewrites : undefined,
        )
      },
    },

    renderChunk: {
      order: 'pre',
      handler(chunk, info, { format }) {
        let code = format === 'es' || session.setup.bundler !== 'rollup' ? chunk : liveStandIns(chunk)
        for (const id of session.finished?.awaited ?? [])
          code = awaitModule(code, info.modules[id]?.code ?? '')
        return code === chunk ? null : { code, map: null }
      },
    },

    onLog(_, log) {
      // The app's own cycles are reported once as they are, and again through our modules.
      if (log.code === 'CIRCULAR_DEPENDENCY' && log.ids?.some((id) => GENERATED.test(id))) return false
      return undefined
    },
  }
}

/** The plugin for Vite's dev server. It plans as a build does, and again when a file changes. */
import { dirname, join, resolve } from 'node:path'
import type { DevEnvironment, Plugin, ResolvedConfig } from 'vite'
import { PLUGIN_NAME } from '../../common/errors.js'
import type { ImporterCache } from '../../analysis/importers.js'
import { formatManifest } from '../../manifest/write.js'
import type { CheckedOptions } from '../../options/options.js'
import { readSource } from '../../common/source-text.js'
import { LINK_FILE } from '../link-file.js'
import type { Served } from './dev-graph.js'
import { listInputs } from '../rollup/filters.js'
import { GENERATED, RUNTIME, resolveGenerated } from '../rollup/module-ids.js'
import type { Plan } from '../rollup/emit/plan.js'
import { createSetup, engine, generatedResult, linkCode, type Settings } from '../rollup/plugin.js'
import type { Setup } from '../rollup/setup.js'

const LINK_URL = new RegExp(LINK_FILE.source.replace(/\$$/, String.raw`(?:\?|$)`))

/** Vue's plugin adds this to a component whose template was edited. As a new export, it would reload the page. */
const VUE_FLAG = /^export const _rerender_only = .*$/m

function moduleScripts(html: string): string[] {
  const tags = html.replace(/<!--[^]*?-->/g, '').match(/<script\b[^>]*>/gi) ?? []
  return tags
    .filter((tag) => /\stype\s*=\s*["']?module\b/i.test(tag))
    .flatMap(
      (tag) => /\ssrc\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))/i.exec(tag)?.slice(1).find(Boolean) ?? [],
    )
}

export function devServerPlugin(
  checked: CheckedOptions,
  settingsOf: (config: ResolvedConfig) => Settings,
): Omit<Plugin, 'name'> {
  let setup: Setup
  let client: DevEnvironment
  let entries: Set<string>
  let served: Map<string, Served>
  let inputsRead: Promise<unknown> | undefined
  let latest: Promise<Plan> | undefined
  /** The plan that the open pages were served from. */
  let inUse: Plan | undefined
  const cache: ImporterCache = new Map()
  const isActive = (): boolean => setup.selection.expose.include.length > 0

  async function addEntries(file: string, html = readSource(file) ?? ''): Promise<void> {
    const sources = file.endsWith('.html') ? moduleScripts(html) : [file]
    for (const source of sources) {
      const request = /^[./]/.test(source) || source.includes(':') ? source : join(dirname(file), source)
      const target = await client.pluginContainer.resolveId(request, file)
      if (!target || target.external || entries.has(target.id) || source.startsWith('/@vite/')) continue
      entries.add(target.id)
      const known = served.has(target.id) && client.moduleGraph.getModuleById(target.id)
      if (known) client.moduleGraph.invalidateModule(known)
    }
  }
  const readInputs = (): Promise<unknown> => {
    const { root, build } = client.config
    const inputs = listInputs(build.rollupOptions.input ?? 'index.html')
    return (inputsRead ??= Promise.all(inputs.map((input) => addEntries(resolve(root, input)))))
  }

  async function makePlan(): Promise<Plan> {
    const { createPlan, devGraph } = await engine()
    await readInputs()
    const graph = devGraph(client, entries, served, setup)
    const plan = await createPlan(graph, setup, cache)
    const before = inUse
    // A typing error hides a module's imports for a moment, and that is no reason to load the page again.
    if (before && graph.isBroken) return before
    inUse = plan

    for (const warning of plan.warnings)
      if (!before?.warnings.includes(warning)) client.logger.warn(`[${PLUGIN_NAME}] ${warning}`)
    let isStale = false
    for (const [id, code] of before?.generated ?? []) {
      const node = client.moduleGraph.getModuleById(id)
      const now = plan.generated.get(id)
      if (!node || now === undefined || now === code) continue
      client.moduleGraph.invalidateModule(node)
      // An edit that changes no import or export changes only the release, which an open page can do without.
      isStale ||=
        id !== RUNTIME ||
        now.replace(plan.manifest.release, '') !== code.replace(before!.manifest.release, '')
    }
    if (isStale) client.hot.send({ type: 'full-reload' })
    return plan
  }
  const planAgain = (): Promise<Plan> => (latest = latest ? latest.then(makePlan, makePlan) : makePlan())

  return {
    configureServer(server) {
      setup = createSetup(checked, settingsOf(server.config))
      client = server.environments.client
      entries = new Set()
      served = new Map()
      inputsRead = latest = inUse = undefined
      const { manifest } = setup.options
      server.middlewares.use((request, response, next) => {
        if (!manifest || request.url?.replace(/\?.*/s, '') !== server.config.base + manifest) return next()
        ;(latest ?? planAgain()).then((plan) => {
          response.setHeader('content-type', 'application/json')
          response.end(formatManifest(plan.manifest))
        }, next)
      })
    },

    transformIndexHtml: {
      order: 'pre',
      handler: (html, { filename, server }) => server && addEntries(filename, html),
    },

    resolveId: { order: 'pre', filter: { id: GENERATED }, handler: resolveGenerated },

    load: {
      order: 'pre',
      filter: { id: [GENERATED, LINK_URL] },
      handler: (id) => (GENERATED.test(id) ? '' : isActive() ? linkCode(id, setup) : null),
    },

    async transform(code, id) {
      if (!isActive() || client.depsOptimizer?.isOptimizedDepFile(id)) return null
      if (GENERATED.test(id)) {
        const plan = await (latest ?? planAgain())
        return generatedResult(id, plan.generated.has(id) ? plan : await planAgain())
      }
      await readInputs()
      const flag = VUE_FLAG.exec(code)?.[0] ?? ''
      const task = { id, code: flag ? code.replace(flag, '') : code, isEntry: entries.has(id), withMap: true }
      const result = await (await engine()).transformModule(task, setup)
      served.set(id, { code: result?.code ?? task.code, notes: result?.meta[PLUGIN_NAME] ?? {} })
      return result && { code: result.code + flag, map: result.map }
    },

    async hotUpdate({ modules, read }) {
      if (!latest || !modules.some(({ id }) => served.has(id!))) return
      // An editor may not have finished writing.
      await read()
      await planAgain().catch((error: Error) => client.logger.error(error.message))
    },
  }
}

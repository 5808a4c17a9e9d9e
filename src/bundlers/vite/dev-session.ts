/** The state of one dev server. It plans as a build does, and again when a file changes. */
import { dirname, join, resolve } from 'node:path'
import { Readings } from '../../analysis/readings.js'
import { PLUGIN_NAME } from '../../common/errors.js'
import { readSource } from '../../common/source-text.js'
import { generatedModule } from '../rollup/emit/generated-module.js'
import { createPlan, type Plan } from '../rollup/emit/plan.js'
import { listInputs } from '../rollup/filters.js'
import { GENERATED, RUNTIME } from '../rollup/module-ids.js'
import type { Setup } from '../rollup/setup.js'
import { transformModule } from '../rollup/transform/transform.js'
import type { Client } from './client.js'
import { devGraph, type Served } from './dev-graph.js'

/** Vue's plugin adds this line to a component whose template was edited. As a new export, it would reload the page. */
const VUE_FLAG = 'export const _rerender_only = '

function moduleScripts(html: string): string[] {
  const tags = html.replace(/<!--[^]*?-->/g, '').match(/<script\b[^>]*>/gi) ?? []
  return tags
    .filter((tag) => /\stype\s*=\s*["']?module\b/i.test(tag))
    .flatMap(
      (tag) => /\ssrc\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))/i.exec(tag)?.slice(1).find(Boolean) ?? [],
    )
}

export class DevSession {
  readonly setup: Setup
  readonly #client: Client
  readonly #entries = new Set<string>()
  readonly #served = new Map<string, Served>()
  readonly #readings = new Readings()
  #inputsRead: Promise<unknown> | undefined
  #latest: Promise<Plan> | undefined
  /** The plan that the open pages were served from. */
  #inUse: Plan | undefined

  constructor(setup: Setup, client: Client) {
    this.setup = setup
    this.#client = client
  }

  get isActive(): boolean {
    return this.setup.selection.expose.include.length > 0
  }

  plan(): Promise<Plan> {
    return this.#latest ?? this.#planAgain()
  }

  /** Takes a script, or the module scripts of a page, for entries. */
  async addEntries(file: string, html = readSource(file) ?? ''): Promise<void> {
    const { pluginContainer, moduleGraph } = this.#client
    for (const source of file.endsWith('.html') ? moduleScripts(html) : [file]) {
      const request = /^[./]/.test(source) || source.includes(':') ? source : join(dirname(file), source)
      const target = await pluginContainer.resolveId(request, file)
      if (!target || target.external || this.#entries.has(target.id) || source.startsWith('/@vite/')) continue
      this.#entries.add(target.id)
      const known = this.#served.has(target.id) && moduleGraph.getModuleById(target.id)
      if (known) moduleGraph.invalidateModule(known)
    }
  }

  async transform(
    code: string,
    id: string,
  ): Promise<{ code: string; map: string | { mappings: '' } } | undefined> {
    if (!this.isActive || this.#client.depsOptimizer?.isOptimizedDepFile(id)) return undefined
    if (GENERATED.test(id)) {
      const plan = await this.plan()
      return generatedModule(id, plan.generated.has(id) ? plan : await this.#planAgain())
    }
    await this.#readInputs()
    const flag = (code.includes(VUE_FLAG) && code.split('\n').find((line) => line.startsWith(VUE_FLAG))) || ''
    const task = { id, code: code.replace(flag, ''), isEntry: this.#entries.has(id) }
    const result = await transformModule(task, this.setup)
    this.#served.set(id, { code: result?.code ?? task.code, summary: result?.meta[PLUGIN_NAME] ?? {} })
    return result && { code: result.code + flag, map: result.map }
  }

  /** @param read Ends when an editor has finished writing the file. */
  async followEdit(ids: (string | null)[], read: () => unknown): Promise<void> {
    if (!this.#latest || !ids.some((id) => this.#served.has(id!))) return
    await read()
    await this.#planAgain().catch((error: Error) => this.#client.logger.error(error.message))
  }

  #readInputs(): Promise<unknown> {
    const { root, build } = this.#client.config
    const inputs = listInputs(build.rollupOptions.input ?? 'index.html')
    return (this.#inputsRead ??= Promise.all(inputs.map((input) => this.addEntries(resolve(root, input)))))
  }

  #planAgain(): Promise<Plan> {
    const next = (): Promise<Plan> => this.#makePlan()
    return (this.#latest = this.#latest ? this.#latest.then(next, next) : next())
  }

  async #makePlan(): Promise<Plan> {
    await this.#readInputs()
    const graph = devGraph(this.#client, this.#entries, this.#served, this.setup)
    const plan = await createPlan(graph, this.setup, this.#readings)
    const before = this.#inUse
    // A typing error hides a module's imports for a moment, and that is no reason to load the page again.
    if (before && graph.isBroken) return before
    this.#inUse = plan

    for (const warning of plan.warnings)
      if (!before?.warnings.includes(warning)) this.#client.logger.warn(`[${PLUGIN_NAME}] ${warning}`)
    if (before) this.#dropChanged(before, plan)
    return plan
  }

  #dropChanged(before: Plan, plan: Plan): void {
    const { moduleGraph, hot } = this.#client
    let isStale = false
    for (const [id, code] of before.generated) {
      const node = moduleGraph.getModuleById(id)
      const now = plan.generated.get(id)
      if (!node || now === undefined || now === code) continue
      moduleGraph.invalidateModule(node)
      // An edit that changes no import or export changes only the release, which an open page can do without.
      isStale ||=
        id !== RUNTIME || now.replace(plan.manifest.release, '') !== code.replace(before.manifest.release, '')
    }
    if (isStale) hot.send({ type: 'full-reload' })
  }
}

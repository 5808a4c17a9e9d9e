/** Renders each tenant's pages in a thread of its own, which has its own copy of every module. */
import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { OverridesError, PLUGIN_NAME } from '../common/errors.js'
import { headOf } from './head.js'
import { Pool } from './pool.js'
import { createRelinker } from './relink.js'
import { Thread, type ThreadOptions } from './thread.js'
import type { Rendered, Renderer, RendererOptions, Tenant } from './types.js'

/** How long a script that has failed is left alone, so that it does not cost a thread for each request. */
const RETRY_MS = 30_000
const LARGEST = 2 ** 31 - 1

const toPath = (file: string | URL): string =>
  String(file).startsWith('file:') ? fileURLToPath(file) : resolve(String(file))

const logError = (error: Error, tenant: string): void =>
  console.error(`[${PLUGIN_NAME}] The overrides of "${tenant}" failed on the server:`, error)

function checkTenant({ name, script, url }: Tenant): void {
  if (typeof name !== 'string' || typeof script !== 'string')
    throw new OverridesError(
      'A tenant needs a `name`, and its compiled `script` as text. Give `null` for the stock page.',
    )
  if (!/^(?:https?:\/\/|\/(?!\/))/.test(url))
    throw new OverridesError(
      `The \`url\` of "${name}" is ${url}. Give a full URL, or a path that starts with "/".`,
    )
}

/** Each version of a script has a thread, so both sides of a rollout can be alive. */
const keyOf = ({ name, url, script }: Tenant): string =>
  createHash('sha256')
    .update(JSON.stringify([name, url]))
    .update(script)
    .digest('base64')

export function createRenderer(options: RendererOptions): Renderer {
  const { maxTenants = 8, memory = 256, timeout = 10_000, onError = logError } = options
  for (const [name, value] of Object.entries({ maxTenants, memory, timeout }))
    if (!Number.isInteger(value) || value < 1 || value > LARGEST)
      throw new OverridesError(`Option \`${name}\` must be a whole number from 1 to ${LARGEST}.`)
  const file = options.entry && toPath(options.entry)
  if (!file || !existsSync(file))
    throw new OverridesError(
      `Option \`entry\` is ${file}, which does not exist. Give the server's built bundle.`,
    )
  const entry = pathToFileURL(file).href
  const relink = options.manifest ? createRelinker(toPath(options.manifest), file) : (text: string) => text

  const pool = new Pool(maxTenants)
  /** With those that are on their way out. */
  const threads = new Set<Thread>()
  const failed = new Set<string>()
  const rendering = new Set<Promise<unknown>>()
  let stock: Thread | undefined
  let isClosed = false

  /** A fault in the listener must not cost the visitor the page. */
  const report = (error: Error, name: string): void =>
    void (async () => onError(error, name))().catch((other) => logError(other, name))

  function create(settings: ThreadOptions): Thread {
    const thread = new Thread(settings)
    threads.add(thread)
    void thread.ended.then(() => threads.delete(thread))
    return thread
  }

  const createFor = ({ name, script, url }: Tenant, key: string): Thread =>
    create({
      data: { entry, script: { text: relink(script), url } },
      memory,
      timeout,
      onBrokenStream: (error) => report(error, name),
      onFailure(error) {
        failed.add(key)
        setTimeout(() => failed.delete(key), RETRY_MS).unref()
        report(error, name)
      },
    })

  function renderStock(args: unknown[]): Promise<unknown> {
    if (!stock || stock.failure) (stock = create({ data: { entry } })).start()
    return stock.run(args)
  }

  async function render(tenant: Tenant | null | undefined, args: unknown[]): Promise<Rendered<unknown>> {
    if (isClosed) throw new OverridesError('This renderer is closed. Call createRenderer again.')
    if (!tenant) return { output: await renderStock(args), head: '', overridden: false }
    checkTenant(tenant)
    const asStock = async (): Promise<Rendered<unknown>> => ({
      output: await renderStock(args),
      head: headOf(tenant),
      overridden: false,
    })
    const key = keyOf(tenant)
    if (failed.has(key)) return asStock()

    const { thread, output } = pool.run(key, () => createFor(tenant, key), args)
    try {
      return { output: await output, head: headOf(tenant, thread.sheets), overridden: true }
    } catch (error) {
      // If the stock app fails too, the fault is not the tenant's.
      const page = await asStock()
      if (error !== thread.failure) report(error as Error, tenant.name)
      return page
    }
  }

  return {
    render<Output>(tenant: Tenant | null | undefined, ...args: unknown[]) {
      const page = render(tenant, args).finally(() => rendering.delete(page))
      rendering.add(page)
      return page as Promise<Rendered<Output>>
    },
    async close() {
      isClosed = true
      await Promise.allSettled(rendering)
      await Promise.all([...threads].map((thread) => thread.retire()))
    },
  }
}

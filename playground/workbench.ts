/** The workbench that the customers' shops boot from. What people change in it outlasts a restart. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { isDeepStrictEqual } from 'node:util'
import type { Manifest } from 'unplugin-overrides/compiler'
import type * as Package from '../workbench/src/index.js'
import { type StorefrontBuild, storefront, storefrontPage } from './build/storefront.js'
import type { Customer } from './report.js'

/** The author of the revisions that come from playground/customers. */
const AUTHOR = 'playground'

export interface PlaygroundWorkbench extends Package.Workbench {
  /** An admin's, for the person who started it. It is the same on every start. */
  token: string
  overridesUrl(customer: Pick<Customer, 'id'>, build: StorefrontBuild): string
  /** The shop of any tenant, such as one that was made in the editor, for a path such as `/vite/acme.html`. */
  pageFor(path: string, builds: StorefrontBuild[]): string | undefined
  /** Uploads the release if it is new, and publishes the customers' folders. */
  load(manifest: Manifest, customers: Customer[]): Promise<void>
}

/** What earlier starts did, which the database cannot tell: it keeps no secret, and nothing of a deleted tenant. */
interface Memory {
  /** By name. */
  tokens: Record<string, string>
  /** The customers that have been given a tenant. */
  created: string[]
}

function readMemory(file: string): Memory {
  try {
    const { tokens, created } = JSON.parse(readFileSync(file, 'utf8')) as Memory
    return { tokens: { ...tokens }, created: [...created] }
  } catch (cause) {
    throw new Error(`${file} is damaged. Delete it, and start again.`, { cause })
  }
}

const unlessMissing = <Value>(request: Promise<Value>): Promise<Value | undefined> =>
  request.catch((error: Package.WorkbenchError) => {
    if (error.code === 'not_found' || error.code === 'unauthorized') return undefined
    throw error
  })

/** A tenant follows its folder, until somebody else saves to it or publishes it. */
async function follow(client: Package.Client, { id, files }: Customer, release: string): Promise<void> {
  const { draft, published } = await client.tenant(id)
  const latest = draft > 0 ? await client.revision(id, draft) : undefined
  const [publication] = (await client.publications(id, { limit: 1 })).items
  if ([latest, publication].some((last) => last && last.author !== AUTHOR)) return
  // An earlier start may have saved it, and then failed to publish it.
  if (published === draft && isDeepStrictEqual(latest?.files, files)) return
  const message = draft > 0 ? `Follow playground/customers/${id}` : 'First overrides'
  const saved = await client.save(id, { base: draft, files, message })
  await client.publish(id, { revision: saved.draft, release })
}

export async function startPlaygroundWorkbench(
  options: Package.WorkbenchOptions & { database: string },
): Promise<PlaygroundWorkbench> {
  // The built package, whose compiler runs in worker threads.
  const built = new URL('../workbench/dist/index.js', import.meta.url).href
  const { collectTypes, createClient, seed, startWorkbench } = (await import(built)) as typeof Package
  const workbench = await startWorkbench(options)
  const { url, firstToken } = workbench

  const file = `${options.database}.json`
  const memory: Memory = !firstToken && existsSync(file) ? readMemory(file) : { tokens: {}, created: [] }
  const remember = () => writeFileSync(file, JSON.stringify(memory), { mode: 0o600 })
  async function adminToken(name: string): Promise<string> {
    const token = memory.tokens[name]
    if (token && (await unlessMissing(createClient({ url, token }).me()))) return token
    memory.tokens[name] = (await workbench.createToken({ name, tenant: null })).secret
    remember()
    return memory.tokens[name]
  }
  const client = createClient({ url, token: await adminToken(AUTHOR) })
  const overridesUrl: PlaygroundWorkbench['overridesUrl'] = ({ id }, build) =>
    client.scriptUrl(id, build.manifest.release)

  return {
    ...workbench,
    token: await adminToken('Operator'),
    overridesUrl,
    pageFor(path, builds) {
      const [, bundler, id = ''] = /^\/(\w+)\/([\w-]+)\.html$/.exec(path) ?? []
      const build = builds.find((one) => one.bundler.id === bundler)
      return build && storefrontPage(build, overridesUrl({ id }, build), url)
    },
    async load(manifest, customers) {
      // To upload it again would make it current, in place of any release that was uploaded since.
      if (!(await unlessMissing(client.release(manifest.release))))
        await seed(client, {
          manifest,
          types: await collectTypes(manifest, storefront.context),
          label: 'Playground',
        })
      for (const customer of customers) {
        const { id, name } = customer
        const exists = await unlessMissing(client.tenant(id))
        if (!memory.created.includes(id)) {
          if (!exists) await client.createTenant({ id, name })
          memory.created.push(id)
          remember()
        } else if (!exists) continue
        await follow(client, customer, manifest.release)
      }
    },
  }
}

/** The workbench that the customers' shops boot from. */
import { isDeepStrictEqual } from 'node:util'
import type { Manifest } from 'unplugin-overrides/compiler'
import type * as Package from '../workbench/src/index.js'
import type { SiteOptions } from './build/site.js'
import { storefront } from './build/storefront.js'
import type { Customer } from './report.js'

/** The author of the revisions that come from playground/customers. */
const AUTHOR = 'playground'

export interface PlaygroundWorkbench extends Package.Workbench {
  overridesUrl: SiteOptions['overridesUrl']
  /** Uploads the release, and publishes the customers' folders. */
  load(manifest: Manifest, customers: Customer[]): Promise<void>
}

/** A tenant follows its folder, until somebody saves to it through the workbench. */
async function follow(client: Package.Client, { id, files }: Customer): Promise<void> {
  const { draft } = await client.tenant(id)
  const latest = draft > 0 ? await client.revision(id, draft) : undefined
  if (latest?.author !== AUTHOR || isDeepStrictEqual(latest.files, files)) return
  const saved = await client.save(id, { base: draft, files, message: `Follow playground/customers/${id}` })
  await client.publish(id, { revision: saved.draft })
}

export async function startPlaygroundWorkbench(
  options: Package.WorkbenchOptions,
): Promise<PlaygroundWorkbench> {
  // The built package, whose compiler runs in worker threads.
  const built = new URL('../workbench/dist/index.js', import.meta.url).href
  const { collectTypes, createClient, seed, startWorkbench } = (await import(built)) as typeof Package
  const workbench = await startWorkbench(options)
  const { secret } = await workbench.createToken({ name: AUTHOR, tenant: null })
  const client = createClient({ url: workbench.url, token: secret })
  return {
    ...workbench,
    overridesUrl: (customer, build) => client.scriptUrl(customer.id, build.manifest.release),
    async load(manifest, customers) {
      const tenants = Object.fromEntries(customers.map((customer) => [customer.id, customer]))
      const types = await collectTypes(manifest, storefront.context)
      await seed(client, { manifest, types, label: 'Playground', tenants })
      for (const customer of customers) await follow(client, customer)
    },
  }
}

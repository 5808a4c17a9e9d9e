import { join } from 'node:path'
import { collectTypes, createClient, seed, startWorkbench } from '../../../dist/index.js'
import { buildShop, serveShop } from './shop.js'

/** A shop, and a workbench that has its release. */
export async function setStage(folder, settings) {
  const build = await buildShop(join(folder, 'one'))
  const site = await serveShop(build)
  const options = {
    database: join(folder, 'workbench.db'),
    previewUrl: `${site.url}/{tenant}`,
    rateLimit: 1e9,
    ...settings,
  }
  let workbench = await startWorkbench({ ...options, port: 0 })
  const url = (site.workbench = workbench.url)
  const tokenFor = async (name, tenant, role) => (await workbench.createToken({ name, tenant, role })).secret
  const token = await tokenFor('Ada', null)
  const client = createClient({ url, token })
  await seed(client, {
    manifest: build.manifest,
    label: '2.4',
    types: await collectTypes(build.manifest, build.root),
  })

  return {
    build,
    site,
    url,
    token,
    client,
    tokenFor,
    /** Publishes `files`, if there are any. */
    async addTenant(id, files, name = id) {
      await client.createTenant({ id, name })
      if (!files) return
      const { draft } = await client.save(id, { base: 0, files, message: 'First overrides' })
      await client.publish(id, { revision: draft, release: build.manifest.release })
    },
    stop: () => workbench.close(),
    async restart() {
      workbench = await startWorkbench({ ...options, port: Number(new URL(url).port) })
    },
    async close() {
      site.close()
      await workbench.close()
    },
  }
}

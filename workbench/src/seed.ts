import { type Client, type Files, type ReleaseUpload, WorkbenchError } from './client.js'

export interface Seed extends Omit<ReleaseUpload, 'dryRun'> {
  /** By ID. */
  tenants?: Record<string, { name?: string; files?: Files }>
}

/** Uploads a release, then creates and publishes the tenants. One that has any revision is left as it is. */
export async function seed(client: Client, { tenants = {}, ...upload }: Seed): Promise<void> {
  const job = await client.waitForJob(await client.uploadRelease(upload))
  if (job.error) throw new Error(job.error)

  for (const [id, { name, files = {} }] of Object.entries(tenants)) {
    const tenant = await client.createTenant({ id, name }).catch((error: unknown) => {
      if (error instanceof WorkbenchError && error.code === 'conflict') return client.tenant(id)
      throw error
    })
    if (tenant.draft > 0 || !Object.keys(files).length) continue
    const { draft } = await client.save(id, { base: 0, files, message: 'First overrides' })
    await client.publish(id, { revision: draft, release: upload.manifest.release })
  }
}

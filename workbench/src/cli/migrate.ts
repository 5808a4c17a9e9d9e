/** Runs the operator's script here, and sends the server only the sources that come out. */
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { isDeepStrictEqual } from 'node:util'
import { type Client, type Files, type Job, type MigrationChange, everyItem } from '../client.js'
import type { Migration, MigrationContext } from '../migration.js'
import { LIMITS } from '../server/limits.js'
import { Failure, showProgress } from './terminal.js'

const BATCH_BYTES = 4 * 1024 * 1024

const detailsOf = (error: unknown) => (error instanceof Error && error.stack) || String(error)

async function loadScript(file: string): Promise<Migration> {
  if (!existsSync(file)) throw new Failure(`There is no file ${file}.`)
  const module = await import(pathToFileURL(resolve(file)).href).catch((error: unknown) => {
    throw new Failure(`${file} does not load.\n${detailsOf(error)}`)
  })
  if (typeof module.default === 'function') return module.default
  throw new Failure(`${file} must export a function by default: (files, { tenant }) => files.`)
}

/** Gives nothing where the script changes nothing. */
async function apply(
  script: Migration,
  folder: Files,
  context: MigrationContext,
): Promise<Files | undefined> {
  // Fork records hold the originals' text, which a search and replace must not reach.
  const part = (records: boolean) =>
    Object.fromEntries(Object.entries(folder).filter(([path]) => path.startsWith('.forks/') === records))
  const given = part(false)
  let result: unknown
  try {
    result = (await script(given, context)) ?? given
  } catch (error) {
    throw new Failure(
      `The script failed on "${context.tenant}", so nothing was changed.\n${detailsOf(error)}`,
    )
  }
  const isPlain = [Object.prototype, null].includes(Object.getPrototypeOf(result))
  if (!isPlain || Object.values(result as object).some((text) => typeof text !== 'string'))
    throw new Failure(
      `For "${context.tenant}", the script did not give an object of paths to text. Nothing was changed.`,
    )
  const next = { ...part(true), ...(result as Files) }
  return isDeepStrictEqual(next, folder) ? undefined : next
}

async function send(client: Client, job: Job, changes: MigrationChange[]): Promise<void> {
  let batch: MigrationChange[] = []
  let bytes = 0
  for (const change of changes) {
    const size = Buffer.byteLength(JSON.stringify(change))
    if (batch.length && (bytes + size > BATCH_BYTES || batch.length === LIMITS.pageItems)) {
      await client.addChanges(job.id, batch)
      ;[batch, bytes] = [[], 0]
    }
    batch.push(change)
    bytes += size
  }
  await client.addChanges(job.id, batch)
}

export interface MigrateOptions {
  release?: string
  tenant?: string[]
  dryRun?: boolean
  /** The ID of a dry run. */
  approve?: number
  message?: string
}

/** Gives the job, once it has started. */
export async function startMigration(client: Client, file: string, options: MigrateOptions): Promise<Job> {
  const script = await loadScript(file)
  const release = options.release ?? (await client.me()).release
  if (!release) throw new Failure('No release has been uploaded yet.')
  const manifest = await client.manifest(release)
  const unseen = new Set(options.tenant)
  const changes: MigrationChange[] = []

  const progress = showProgress(`Running ${file}`)
  let done = 0
  try {
    for await (const { tenant, draft, published } of everyItem(client.sources)) {
      if (options.tenant && !unseen.delete(tenant)) continue
      const base = { draft: draft.revision, published: published?.revision ?? null }
      const change: MigrationChange = {
        tenant,
        base,
        draft: await apply(script, draft.files, { tenant, manifest }),
      }
      if (published)
        change.published = published.files
          ? await apply(script, published.files, { tenant, manifest })
          : change.draft
      if (change.draft || change.published) changes.push(change)
      progress.update(++done)
    }
  } finally {
    progress.end()
  }
  if (unseen.size) throw new Failure(`There is no tenant "${[...unseen][0]}". Nothing was changed.`)

  const job = await client.seeing({ dryRun: options.approve }).createJob({
    kind: 'migrate',
    release,
    dryRun: options.dryRun,
    message: options.message,
  })
  await send(client, job, changes)
  return client.startJob(job.id)
}

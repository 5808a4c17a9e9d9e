import { InputError, updateAdvice } from 'unplugin-overrides/compiler'
import { z } from 'zod'
import type { Manifest } from '../../api-types.js'
import { readManifest } from '../../read-manifest.js'
import { insertJob, toJob } from '../jobs/records.js'
import { planRelease, requireSameApp } from '../jobs/release.js'
import type { JobRunner } from '../jobs/runner.js'
import { LIMITS } from '../limits.js'
import { Refusal } from '../refusal.js'
import { loadBlob } from '../store/blobs.js'
import { pruneReleases } from '../store/erase.js'
import { listReleases, loadAges, requireRelease, toRelease } from '../store/releases.js'
import { report } from '../store/report.js'
import { storeVerifications } from '../store/verifications.js'
import type { Route } from './route.js'
import * as is from './schemas.js'

const upload = z.strictObject({
  manifest: z.looseObject({}),
  label: is.text(LIMITS.nameLength).optional(),
  types: is.files.optional(),
  dryRun: z.boolean().optional(),
})

const finding = z.strictObject({
  kind: is.name,
  status: is.status,
  message: is.message,
  page: is.message.optional(),
  file: is.message.optional(),
})
const verified = z.strictObject({
  results: z
    .array(
      z.strictObject({
        tenant: is.id,
        revision: is.whole,
        verdict: is.status,
        findings: z.array(finding).max(LIMITS.findings),
      }),
    )
    .max(LIMITS.pageItems),
})

function requireManifest(value: object): Manifest {
  try {
    const manifest = readManifest(value, 'body.manifest')
    is.parse(z.object({ release: is.id, namespace: is.text(1000) }), manifest, 'manifest')
    return manifest
  } catch (error) {
    throw error instanceof InputError ? new Refusal('invalid', error.message) : error
  }
}

export function releaseRoutes(route: Route, jobs: JobRunner): void {
  route('GET /releases', { access: 'any', query: is.pageByTime }, ({ query, db }) => listReleases(db, query))

  route(
    'POST /releases',
    { access: 'admin', body: upload, bodyLimit: LIMITS.releaseBodyBytes, status: 202, makesJob: true },
    async ({ body, caller: { name: author }, seen, context, db }) => {
      const manifest = requireManifest(body.manifest)
      await requireSameApp(db, manifest)
      const job = await insertJob(context.database, {
        kind: 'release',
        status: 'running',
        dry_run: Number(body.dryRun ?? false),
        release: manifest.release,
        message: `Upload release ${manifest.release}`,
        author,
        approved: seen.dryRun ?? null,
      })
      jobs.start(job, planRelease(context, { ...body, manifest, author }))
      return { ...toJob(job), warning: updateAdvice(manifest.pluginVersion) }
    },
  )

  const prune = z.strictObject({
    keep: is.whole.min(1),
    dryRun: z.boolean().optional(),
    force: z.boolean().optional(),
  })
  route('POST /releases/prune', { access: 'admin', body: prune }, ({ body, context }) =>
    pruneReleases(context.database, body),
  )

  route('GET /releases/:release', { access: 'any' }, async ({ release, db }) =>
    toRelease(await requireRelease(db, release), await loadAges(db)),
  )

  route('GET /releases/:release/manifest', { access: 'any' }, async ({ release, db }) =>
    loadBlob(db, (await requireRelease(db, release)).manifest),
  )

  route('GET /releases/:release/types', { access: 'any' }, async ({ release, db }) => {
    const { types } = await requireRelease(db, release)
    return types === null ? {} : loadBlob(db, types)
  })

  route(
    'POST /releases/:release/verifications',
    { access: 'admin', body: verified, bodyLimit: LIMITS.changesBodyBytes },
    async ({ release, body, caller, context }) => ({
      stored: await storeVerifications(context.database, release, body.results, caller.name),
    }),
  )

  const filter = is.pageById.extend({
    status: z.enum([...is.status.options, 'failing', 'flagged']).optional(),
  })
  route(
    'GET /releases/:release/report',
    { access: 'viewer', query: filter },
    async ({ release, query, db }) => report(db, (await requireRelease(db, release)).id, query),
  )
}

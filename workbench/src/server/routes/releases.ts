import { InputError, updateAdvice } from 'unplugin-overrides/compiler'
import { z } from 'zod'
import type { Manifest } from '../../api-types.js'
import { readManifest } from '../../read-manifest.js'
import type { Context } from '../context.js'
import { insertJob, toJob } from '../jobs/records.js'
import { planRelease, requireSameApp } from '../jobs/release.js'
import type { JobRunner } from '../jobs/runner.js'
import { LIMITS } from '../limits.js'
import { Refusal } from '../refusal.js'
import { loadBlob } from '../store/blobs.js'
import { pruneReleases } from '../store/erase.js'
import { listReleases, requireRelease, toRelease } from '../store/releases.js'
import { report } from '../store/report.js'
import type { Route } from './route.js'
import * as is from './schemas.js'

const upload = z.strictObject({
  manifest: z.looseObject({}),
  label: is.text(LIMITS.nameLength).optional(),
  types: is.files.optional(),
  dryRun: z.boolean().optional(),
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

export function releaseRoutes(route: Route, context: Context, jobs: JobRunner): void {
  const { database } = context
  const { db } = database

  route('GET /releases', { access: 'any', query: is.pageByTime }, ({ query }) => listReleases(db, query))

  route(
    'POST /releases',
    { access: 'admin', body: upload, bodyLimit: LIMITS.releaseBodyBytes, status: 202 },
    async ({ body, caller: { name: author } }) => {
      const manifest = requireManifest(body.manifest)
      await requireSameApp(db, manifest)
      const job = await insertJob(database, {
        kind: 'release',
        status: 'running',
        dry_run: Number(body.dryRun ?? false),
        release: manifest.release,
        message: `Upload release ${manifest.release}`,
        author,
      })
      jobs.start(job, planRelease(context, { ...body, manifest, author }))
      return { ...toJob(job), warning: updateAdvice(manifest.pluginVersion) }
    },
  )

  const prune = z.strictObject({ keep: is.whole.min(1), dryRun: z.boolean().optional() })
  route('POST /releases/prune', { access: 'admin', body: prune }, ({ body }) => pruneReleases(database, body))

  route('GET /releases/:release', { access: 'any' }, async ({ release }) =>
    toRelease(await requireRelease(db, release)),
  )

  route('GET /releases/:release/manifest', { access: 'any' }, async ({ release }) =>
    loadBlob(db, (await requireRelease(db, release)).manifest),
  )

  route('GET /releases/:release/types', { access: 'any' }, async ({ release }) => {
    const { types } = await requireRelease(db, release)
    return types === null ? {} : loadBlob(db, types)
  })

  const filter = is.pageById.extend({ status: z.enum([...is.status.options, 'failing']).optional() })
  route('GET /releases/:release/report', { access: 'viewer', query: filter }, async ({ release, query }) =>
    report(db, (await requireRelease(db, release)).id, query),
  )
}

import { InputError, upgrade } from 'unplugin-overrides/compiler'
import type { JobRequest, Manifest, UpgradeAnswers } from '../../api-types.js'
import type { Context } from '../context.js'
import { readState } from '../database/open.js'
import { Refusal } from '../refusal.js'
import { iso } from '../store/pages.js'
import { findManifest, loadAges, noSuchRelease, requireRelease } from '../store/releases.js'
import { requireTenants } from '../store/tenants.js'
import type { Planner } from './plan.js'
import { requireJob } from './records.js'
import { planRollback, planUndo, requireUndoable } from './rollback.js'
import { planUpgrade } from './upgrade.js'

/** How far a caller's clock may be ahead of ours. */
const CLOCK_SKEW_MS = 60_000

export interface Prepared {
  message: string
  release: string | null
  /** A migration has none until it is started. */
  planner?: Planner
}

/** An empty folder is enough for the merge to find a misspelt module. */
function requireAnswersFit({ moves, accept }: UpgradeAnswers, manifest: Manifest): void {
  try {
    upgrade({}, { manifest, moves, accept })
  } catch (error) {
    throw error instanceof InputError ? new Refusal('invalid', error.message) : error
  }
}

/** Refuses a request that cannot work, before it becomes a job. */
export async function prepareJob(context: Context, request: JobRequest): Promise<Prepared> {
  const { db } = context.database
  if ('tenants' in request && request.tenants) await requireTenants(db, request.tenants)

  switch (request.kind) {
    case 'upgrade': {
      const release = await requireRelease(db, request.release)
      const { id, has_sources: hasSources } = release
      if (!hasSources) {
        const remedy = "Build with the plugin's `sources` option, and upload it again."
        throw new Refusal('conflict', `Release ${id} has no sources to merge. ${remedy}`)
      }
      await requireTenants(db, request.trust ?? [])
      if (request.previous && !(await findManifest(db, request.previous)))
        throw noSuchRelease(request.previous)
      requireAnswersFit(request, await context.compiler.manifestOf(release))
      const ages = await loadAges(db)
      const isOlder = Math.max(...ages.values()) > (ages.get(id) ?? Infinity)
      return {
        message: isOlder ? `Merge the older release ${id}` : `Merge release ${id}`,
        release: id,
        planner: planUpgrade(context, { ...request, release: id }),
      }
    }
    case 'migrate':
      return { message: 'Migrate', release: (await requireRelease(db, request.release)).id }
    case 'rollback': {
      const time = Date.parse(request.to)
      const now = Math.max(Date.now(), (await readState(db)).clock)
      if (time > now + CLOCK_SKEW_MS)
        throw new Refusal(
          'invalid',
          `${request.to} is in the future: it is ${iso(now)}. Check the time zone.`,
        )
      const planner = planRollback(context, time, request.tenants, request.keepDrafts ?? false)
      return { message: `Roll back to ${iso(time)}`, release: null, planner }
    }
    case 'undo': {
      const job = await requireJob(db, request.job)
      requireUndoable(job)
      const planner = planUndo(context, job, request.tenants, request.force ?? false)
      return { message: `Undo job ${job.id}`, release: null, planner }
    }
  }
}

/** An upload compiles every tenant's published sources, so the release has its scripts before it is deployed. */
import type { Files, Manifest, Problem } from '../../api-types.js'
import type { Context } from '../context.js'
import type { Write } from '../database/open.js'
import type { Db, TenantRow } from '../database/tables.js'
import { Refusal } from '../refusal.js'
import { storeBlobs, toBlob } from '../store/blobs.js'
import { type Build, loadBuilds, noBuild, sameBuild, toBuild } from '../store/builds.js'
import { currentRelease, findRelease } from '../store/releases.js'
import { runningRollouts } from '../store/rollouts.js'
import type { CompiledScript } from '../store/scripts.js'
import { loadTrees } from '../store/trees.js'
import type { Planner, Step } from './plan.js'

export interface Upload {
  manifest: Manifest
  label?: string | undefined
  types?: Files | undefined
  author: string
}

export async function requireSameApp(db: Db, { namespace }: Manifest): Promise<void> {
  const current = await currentRelease(db)
  if (!current || current.namespace === namespace) return
  throw new Refusal(
    'conflict',
    `This workbench holds the app "${current.namespace}", and the manifest is of "${namespace}". Run one workbench for each app.`,
  )
}

/** Why a build is stale or broken. */
export const problemsOf = (build: Build): Problem[] =>
  (JSON.parse(build.modules) as { file: string; reasons: string[] }[]).flatMap(({ file, reasons }) =>
    reasons.map((message) => ({ file, message })),
  )

export function planRelease({ database: { db }, compiler }: Context, upload: Upload): Planner {
  const { release: id, namespace, modules } = upload.manifest
  const manifest = toBlob(JSON.stringify(upload.manifest))
  const types = upload.types && toBlob(JSON.stringify(upload.types))
  const hasSources = Object.values(modules).some((module) => module.source !== undefined)
  const target = { id, manifest: manifest.hash, text: manifest.text }

  async function steps(tenants: TenantRow[]): Promise<Step[]> {
    const ids = tenants.map((tenant) => tenant.id)
    const builds = await loadBuilds(db, ids, [id])
    // A project's checkout may have been brought up to date since the last upload, which is the reason for this one.
    // And what was broken may only have met a limit, or a fault of an earlier compiler.
    function behind(tenant: TenantRow): boolean {
      const { revision, status } = builds(tenant.id, id)
      return compiler.usesProject || revision !== tenant.published || status === 'broken'
    }
    const rollouts = await runningRollouts(db, ids)
    const trees = await loadTrees(db, [
      ...tenants.filter(behind).map((tenant) => tenant.published_tree),
      ...[...rollouts.values()].map(({ tree }) => tree),
    ])
    const step = async (tenant: TenantRow): Promise<Step> => {
      const before = builds(tenant.id, id)
      let build = behind(tenant) ? noBuild(id) : before
      const scripts: CompiledScript[] = []
      if (behind(tenant) && tenant.published !== null) {
        const built = await compiler.jobs.build(
          trees(tenant.published_tree),
          target,
          tenant.written_for,
          tenant.published,
        )
        build = toBuild(tenant.published, built, before)
        if (built.script) scripts.push(built.script)
      }
      const change: Step['change'] = { revisions: [], builds: sameBuild(build, before) ? [] : [build] }
      const problems = problemsOf(build)
      const running = rollouts.get(tenant.id)
      if (running) {
        const built = await compiler.jobs.build(
          trees(running.tree),
          target,
          running.written_for,
          running.revision,
        )
        change.rollout = { running, builds: [toBuild(running.revision, built, noBuild(id))] }
        if (built.script) scripts.push(built.script)
        if (built.check.status === 'broken') {
          const message = `The rollout of revision ${running.revision} is broken on this release, so its pages get the stable version.`
          problems.push({ message }, ...built.check.problems)
        }
      }
      const changes = change.builds.length > 0 || change.rollout
      return { tenant, outcome: build.status, problems, change: changes ? change : undefined, scripts }
    }
    return Promise.all(tenants.map(step))
  }

  // Builds of one release can differ in ways that no override sees. What one upload lacks stays from the last.
  async function commit(write: Write): Promise<void> {
    const known = await findRelease(write.db, id)
    const isCurrent = known && known.id === (await currentRelease(write.db))?.id
    const keepManifest = known?.has_sources === 1 && !hasSources
    await storeBlobs(write.db, [...(keepManifest ? [] : [manifest]), ...(types ? [types] : [])])
    const row = {
      namespace,
      label: upload.label ?? known?.label ?? '',
      author: upload.author,
      uploaded: isCurrent ? known.uploaded : write.now,
      manifest: keepManifest ? known.manifest : manifest.hash,
      types: types?.hash ?? known?.types ?? null,
      has_sources: Number(keepManifest || hasSources),
    }
    await write.db
      .insertInto('releases')
      .values({ id, ...row })
      .onConflict((conflict) => conflict.column('id').doUpdateSet(row))
      .execute()
    // Running jobs start again on this, which a repeated upload gives them no cause to do.
    if (!isCurrent) await write.db.updateTable('state').set({ releases_changed: write.now }).execute()
    write.scriptsChanged()
  }

  return async () => {
    await requireSameApp(db, upload.manifest)
    return { steps, commit }
  }
}

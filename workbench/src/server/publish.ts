import type { Problem, Publish, Published } from '../api-types.js'
import type { Lane } from './compile/compiler.js'
import type { Context } from './context.js'
import { readState } from './database/open.js'
import type { BlobRow, Db, ReleaseRow } from './database/tables.js'
import { staleBase } from './drafts.js'
import { Refusal } from './refusal.js'
import { storeBlobs } from './store/blobs.js'
import { type Build, type BuildLookup, loadBuilds, sameBuild, toBuild } from './store/builds.js'
import { applyChanges } from './store/changes.js'
import { releasesAfter, requireRelease } from './store/releases.js'
import { getTenant, requireTenant } from './store/tenants.js'
import { type Tree, loadTree } from './store/trees.js'

/** The releases that a publish reaches: its target, and those that were uploaded ahead of a deploy. */
export async function releasesFrom(db: Db, id: string | null | undefined): Promise<ReleaseRow[]> {
  const target = await requireRelease(db, id)
  return [target, ...(await releasesAfter(db, target.uploaded))]
}

interface Candidate {
  tenant: string
  revision: number
  tree: Tree
  writtenFor: string | null
}

type Compiled = { ok: true; builds: Build[]; scripts: BlobRow[] } | { ok: false; problems: Problem[] }

/** It must compile against the first release. A later one that it does not fit keeps the script that it has. */
export async function compileToPublish(
  lane: Lane,
  { tenant, revision, tree, writtenFor }: Candidate,
  releases: ReleaseRow[],
  current: BuildLookup,
): Promise<Compiled> {
  const builds: Build[] = []
  const scripts: BlobRow[] = []
  for (const release of releases) {
    const built = await lane.build(tree, release, writtenFor)
    if (built.check.status === 'broken' && !builds.length)
      return { ok: false, problems: built.check.problems }
    builds.push(toBuild(revision, built, current(tenant, release.id)))
    if (built.script) scripts.push(built.script)
  }
  return { ok: true, builds, scripts }
}

export async function publish(
  context: Context,
  id: string,
  request: Publish,
  author: string,
): Promise<Published> {
  const { database, compiler } = context
  const { db } = database
  const { revision } = request
  const before = await readState(db)
  const tenant = await requireTenant(db, id)
  if (revision !== tenant.draft) throw await staleBase(db, tenant, revision)

  const releases = await releasesFrom(db, request.release)
  const target = releases[0]!.id
  const ids = releases.map((release) => release.id)
  const current = await loadBuilds(db, [id], ids)
  const tree = await loadTree(db, tenant.draft_tree)
  const candidate = { tenant: id, revision, tree, writtenFor: target }
  const compiled = await compileToPublish(compiler.requests, candidate, releases, current)
  if (!compiled.ok) {
    const message = `Revision ${revision} of "${id}" does not compile against release ${target}, so nothing was published.`
    throw new Refusal('does_not_compile', message, { problems: compiled.problems })
  }

  // Compiling is slow, so it is done outside the lock, and done again if its inputs have changed.
  const published = await database.write(async (write) => {
    const { edited } = await requireTenant(write.db, id)
    if (edited !== tenant.edited || write.state.releases_changed !== before.releases_changed) return
    const builds = compiled.builds.filter((build) => !sameBuild(build, current(id, build.release)))
    if (builds.length || tenant.published !== revision) {
      await storeBlobs(write.db, compiled.scripts)
      const change = {
        tenant,
        revisions: [],
        published: { revision, tree: tree.hash, written_for: target },
        builds,
      }
      await applyChanges(write, [change], { author, message: '', cause: 'publish', job: null })
    }
    return getTenant(write.db, id)
  })
  if (!published) return publish(context, id, request, author)
  return {
    tenant: published,
    releases: compiled.builds.map(({ release, status, serving }) => ({ release, status, serving })),
  }
}

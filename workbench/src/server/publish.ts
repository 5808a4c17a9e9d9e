import type { Problem, Publish, Published } from '../api-types.js'
import { forksAhead } from '../forks-ahead.js'
import type { Lane } from './compile/compiler.js'
import type { Context } from './context.js'
import { type Write, readState } from './database/open.js'
import type { Db, ReleaseRow, RolloutRow } from './database/tables.js'
import { staleBase } from './drafts.js'
import { rolloutWarnings } from './health/rollout-health.js'
import { Refusal } from './refusal.js'
import { type Build, type BuildLookup, loadBuilds, sameBuild, toBuild } from './store/builds.js'
import { applyChanges } from './store/changes.js'
import { loadEndings } from './store/endings.js'
import { revisionTree } from './store/history.js'
import { loadAges, releasesAfter, requireRelease } from './store/releases.js'
import { closeOpenReviews, lastReview } from './store/reviews.js'
import {
  endRollout,
  loadRolloutBuilds,
  runningRollout,
  startRollout,
  toRollout,
  updateRollout,
} from './store/rollouts.js'
import { type CompiledScript, storeScripts } from './store/scripts.js'
import { getTenant, requireTenant } from './store/tenants.js'
import type { Tree } from './store/trees.js'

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

type Compiled =
  | { ok: true; builds: Build[]; scripts: CompiledScript[]; warnings: Problem[] | undefined }
  | { ok: false; problems: Problem[] }

/** It must compile against the first release. A later one that it does not fit keeps the script that it has. */
export async function compileToPublish(
  lane: Lane,
  { tenant, revision, tree, writtenFor }: Candidate,
  releases: ReleaseRow[],
  current: BuildLookup,
): Promise<Compiled> {
  const builds: Build[] = []
  const scripts: CompiledScript[] = []
  let warnings: Problem[] | undefined
  for (const release of releases) {
    const built = await lane.build(tree, release, writtenFor, revision)
    if (built.check.status === 'broken' && !builds.length)
      return { ok: false, problems: built.check.problems }
    if (!builds.length) warnings = built.check.warnings
    builds.push(toBuild(revision, built, current(tenant, release.id)))
    if (built.script) scripts.push(built.script)
  }
  return { ok: true, builds, scripts, warnings }
}

const outcomeOf = (builds: Build[]) =>
  builds.map(({ release, status, serving }) => ({ release, status, serving }))

const byPerson = (author: string) => ({ author, message: '', cause: 'publish', job: null }) as const

/** The builds that pages would have if the rollout were finished. They are the very scripts that it has tried. */
async function buildsOfRollout(db: Db, running: RolloutRow): Promise<Build[]> {
  const rows = await loadRolloutBuilds(db, running)
  const stable = await loadBuilds(db, [running.tenant], [...new Set(rows.map(({ release }) => release))])
  const builds = new Map<string, Build>()
  for (const { release, revision, status, modules, script } of rows) {
    const fallback = builds.get(release) ?? stable(running.tenant, release)
    const served = status === 'broken' ? fallback : { serving: revision, script }
    builds.set(release, {
      release,
      revision,
      status,
      modules,
      serving: served.serving,
      script: served.script,
    })
  }
  return [...builds.values()]
}

/** Changes a running rollout's share, or finishes it. */
async function moveRollout(
  write: Write,
  running: RolloutRow,
  percent: number,
  author: string,
): Promise<Published> {
  const { db } = write
  const { tenant: id, revision, tree, written_for } = running
  const builds = await buildsOfRollout(db, running)
  const warnings = (await rolloutWarnings(db, running)).map((message) => ({ message }))
  if (percent < 100) {
    const rollout = toRollout(await updateRollout(write, running, { percent }))
    return { tenant: await getTenant(db, id), releases: outcomeOf(builds), rollout, warnings }
  }
  await endRollout(write, running, { status: 'finished', closer: author, reason: `${author} finished it.` })
  const tenant = await requireTenant(db, id)
  // A request that was made during the rollout builds on it, and is not outdated by it.
  const change = {
    tenant,
    revisions: [],
    published: { revision, tree, written_for },
    builds,
    keepReview: true,
  }
  await applyChanges(write, [change], byPerson(author))
  return { tenant: await getTenant(db, id), releases: outcomeOf(builds), warnings }
}

async function warnOfLaterCode(
  { database, compiler }: Context,
  tree: Tree,
  release: ReleaseRow,
): Promise<Problem[]> {
  const ahead = forksAhead(tree.files, await compiler.manifestOf(release), await loadAges(database.db))
  return ahead.map(({ file, release: later }) => ({
    file,
    message: `It was written for the later release ${later}, and pages on release ${release.id} get it too.`,
  }))
}

const unlessEmpty = <Item>(items: Item[] | undefined) => (items?.length ? items : undefined)

export async function publish(
  context: Context,
  id: string,
  request: Publish,
  author: string,
): Promise<Published> {
  const { database, compiler } = context
  const { db } = database
  const { revision, percent = 100 } = request
  const before = await readState(db)
  const tenant = await requireTenant(db, id)
  const running = await runningRollout(db, id)
  const review = await lastReview(db, id)

  /** Compiling is slow, so it is done outside the lock, and done again if its inputs have changed. */
  async function commit(change: (write: Write) => Promise<Published>): Promise<Published> {
    const published = await database.write(async (write) => {
      const unchanged =
        (await requireTenant(write.db, id)).edited === tenant.edited &&
        write.state.releases_changed === before.releases_changed
      if (!unchanged) return undefined
      const { warnings, ...result } = await change(write)
      return {
        ...result,
        warnings: unlessEmpty(warnings),
        ended: unlessEmpty(await loadEndings(write.db, id, write.now)),
      }
    })
    return published ?? publish(context, id, request, author)
  }

  const inReview = review?.status === 'open' && review.revision === revision
  const acceptReview = (write: Write) =>
    closeOpenReviews(write, inReview ? [id] : [], { status: 'published', closer: author })
  if (running?.revision === revision) {
    return commit(async (write) => {
      await acceptReview(write)
      return moveRollout(write, running, percent, author)
    })
  }
  if (revision !== tenant.draft && !inReview) throw await staleBase(db, tenant, revision)
  if (inReview && review.threw !== null && !request.anyway) {
    const remedy = 'To publish it anyway, say so: `anyway`, or --anyway.'
    throw new Refusal(
      'conflict',
      `Revision ${revision} threw in ${review.author}'s preview: ${review.threw}\n${remedy}`,
    )
  }
  if (percent < 100 && revision === tenant.published)
    throw new Refusal(
      'conflict',
      `Revision ${revision} is published to everyone already, so it cannot be rolled out.`,
    )

  const releases = await releasesFrom(db, request.release ?? (inReview ? review.release : undefined))
  const target = releases[0]!.id
  const current = await loadBuilds(
    db,
    [id],
    releases.map((release) => release.id),
  )
  const tree = await revisionTree(db, id, revision)
  const compiled = await compileToPublish(
    compiler.requests,
    { tenant: id, revision, tree, writtenFor: target },
    releases,
    current,
  )
  if (!compiled.ok) {
    const message = `Revision ${revision} of "${id}" does not compile against release ${target}, so nothing was published.`
    throw new Refusal('does_not_compile', message, { problems: compiled.problems })
  }

  const warnings = [...(compiled.warnings ?? []), ...(await warnOfLaterCode(context, tree, releases[0]!))]

  return commit(async (write) => {
    const published = { revision, tree: tree.hash, written_for: target }
    const builds = compiled.builds.filter((build) => !sameBuild(build, current(id, build.release)))
    let rollout: RolloutRow | undefined
    await storeScripts(write.db, compiled.scripts)
    await acceptReview(write)
    const reason = `${author} published revision ${revision} in its place.`
    if (running) await endRollout(write, running, { status: 'aborted', closer: author, reason })
    if (percent < 100) {
      await closeOpenReviews(write, [id], { status: 'outdated', closer: author, reason })
      rollout = await startRollout(write, { ...published, tenant: id, percent, author }, compiled.builds)
    } else if (builds.length || tenant.published !== revision) {
      await applyChanges(write, [{ tenant, revisions: [], published, builds }], byPerson(author))
    }
    return {
      tenant: await getTenant(write.db, id),
      releases: outcomeOf(compiled.builds),
      rollout: rollout && toRollout(rollout),
      warnings,
    }
  })
}

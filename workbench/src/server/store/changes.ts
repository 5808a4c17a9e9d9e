/** The one way that a tenant's sources and scripts change, for a single save and for a fleet job alike. */
import type { Cause } from '../../api-types.js'
import { batches } from '../database/batches.js'
import type { Write } from '../database/open.js'
import type { BuildRow, Db, TenantRow } from '../database/tables.js'
import { type Build, ofTenants } from './builds.js'
import type { PublishedState } from './history.js'
import { closeOpenReviews } from './reviews.js'
import { type RolloutChange, applyRolloutChange } from './rollouts.js'
import { type CompiledScript, storeScripts } from './scripts.js'
import { EMPTY_TREE, type Tree, storeTrees } from './trees.js'

/** It holds hashes alone, so a job can keep a whole fleet's in memory. */
export interface Change {
  /** As it was when the change was worked out. The caller checks, under the lock, that it still is. */
  tenant: TenantRow
  /** Trees to add as revisions. The last becomes the draft. */
  revisions: string[]
  published?: PublishedState | undefined
  builds: Build[]
  /** A publication closes the open review, unless it has this. */
  keepReview?: boolean
  rollout?: RolloutChange | undefined
}

/** What a change's hashes stand for. Nothing refers to it until the change is applied. */
export interface Content {
  trees: Tree[]
  scripts: CompiledScript[]
}

export interface Origin {
  author: string
  message: string
  cause: Cause
  job: number | null
}

export async function storeContent(db: Db, { trees, scripts }: Content): Promise<void> {
  await storeTrees(db, trees)
  await storeScripts(db, scripts)
}

async function moveTenants({ db, now }: Write, changes: Change[]): Promise<void> {
  const rows = changes
    .filter(({ revisions, published }) => revisions.length || published)
    .map(({ tenant, revisions, published }): TenantRow => ({
      id: tenant.id,
      name: tenant.name,
      enabled: tenant.enabled,
      draft: tenant.draft + revisions.length,
      draft_tree: revisions.at(-1) ?? tenant.draft_tree,
      published: published ? published.revision : tenant.published,
      published_tree: published ? published.tree : tenant.published_tree,
      written_for: published ? published.written_for : tenant.written_for,
      edited: now,
    }))
  const moved = ['draft', 'draft_tree', 'published', 'published_tree', 'written_for', 'edited'] as const
  // An upsert is the one many-row update that both databases spell alike.
  for await (const batch of batches(rows)) {
    await db
      .insertInto('tenants')
      .values(batch)
      .onConflict((conflict) =>
        conflict
          .column('id')
          .doUpdateSet(({ ref }) => Object.fromEntries(moved.map((name) => [name, ref(`excluded.${name}`)]))),
      )
      .execute()
  }
}

async function replaceBuilds({ db, now, scriptsChanged }: Write, changes: Change[]): Promise<void> {
  const byRelease = new Map<string, BuildRow[]>()
  for (const { tenant, builds } of changes) {
    for (const build of builds) {
      if (!byRelease.has(build.release)) byRelease.set(build.release, [])
      byRelease.get(build.release)!.push({ ...build, tenant: tenant.id, since: now, until: null })
    }
  }
  for (const [release, rows] of byRelease) {
    for await (const batch of batches(rows)) {
      const tenants = batch.map((row) => row.tenant)
      await db
        .updateTable('builds')
        .set({ until: now })
        .where((where) => where.and({ release, until: null }))
        .where(ofTenants(tenants))
        .execute()
      await db.insertInto('builds').values(batch).execute()
    }
    scriptsChanged()
  }
}

/** To publish the revision of an older request would take the new publication back. */
export const endsReview = ({ published, keepReview }: Omit<Change, 'tenant'>): boolean =>
  !!published && !keepReview

export async function applyChanges(write: Write, changes: Change[], origin: Origin): Promise<void> {
  const { db, now: time } = write
  const { message, ...source } = origin
  const revisions = changes.flatMap(({ tenant, revisions: trees }) =>
    trees.map((tree, i) => ({
      ...source,
      tenant: tenant.id,
      number: tenant.draft + 1 + i,
      tree,
      time,
      message,
    })),
  )
  // A change can go back to it without ever having loaded it, and a sweep may have taken its row.
  if (revisions.some(({ tree }) => tree === EMPTY_TREE.hash)) await storeTrees(db, [EMPTY_TREE])
  for await (const batch of batches(revisions)) await db.insertInto('revisions').values(batch).execute()

  const publications = changes.flatMap(({ tenant, published }) =>
    published ? [{ ...source, ...published, tenant: tenant.id, time }] : [],
  )
  for await (const batch of batches(publications)) await db.insertInto('publications').values(batch).execute()

  const { author, job } = origin
  const reason = `${author} ${job === null ? 'published another revision' : `ran job ${job}, which changed what is published`}.`
  const republished = changes.filter(endsReview).map(({ tenant }) => tenant.id)
  await closeOpenReviews(write, republished, { status: 'outdated', closer: author, reason })

  await moveTenants(write, changes)
  await replaceBuilds(write, changes)
  for (const { rollout } of changes) if (rollout) await applyRolloutChange(write, rollout, origin)
}

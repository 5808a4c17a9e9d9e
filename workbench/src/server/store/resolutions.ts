/** How people resolved conflicts, for merge jobs to do the same. */
import type { Resolution } from 'unplugin-overrides/compiler'
import type { KnownResolution } from '../compile/merge-tasks.js'
import type { Write } from '../database/open.js'
import type { Db, ResolutionRow } from '../database/tables.js'

/** A resolution that is stored with the same lines keeps its author, as whoever saved it again did not write it. */
export async function storeResolutions(
  { db, now }: Write,
  resolutions: Resolution[],
  source: Pick<ResolutionRow, 'tenant' | 'revision' | 'author' | 'shared'>,
): Promise<void> {
  for (const { key, lines } of resolutions) {
    const values = { ...source, resolved: JSON.stringify(lines), time: now }
    await db
      .insertInto('resolutions')
      .values({ ...values, key })
      .onConflict((conflict) =>
        conflict
          .columns(['key', 'tenant'])
          .doUpdateSet(values)
          .where('resolutions.resolved', '!=', values.resolved),
      )
      .execute()
  }
}

/** For a draft that goes back to that revision. */
export const forgetResolutionsAfter = (db: Db, tenant: string, revision: number) =>
  db.deleteFrom('resolutions').where('tenant', '=', tenant).where('revision', '>', revision).execute()

/** Oldest first. Of those that are alike, only the first is given. */
export async function loadResolutions(db: Db, trusted: string[]): Promise<KnownResolution[]> {
  const distinct = new Map<string, KnownResolution>()
  for (const row of await db.selectFrom('resolutions').selectAll().orderBy('time').execute()) {
    const { key, tenant, resolved, revision, author } = row
    const isTrusted = row.shared === 1 || trusted.includes(tenant)
    const likeness = `${key} ${isTrusted} ${resolved}`
    const from = `${tenant} (revision ${revision}, by ${author})`
    if (!distinct.has(likeness))
      distinct.set(likeness, { key, lines: JSON.parse(resolved), from, tenant, isTrusted })
  }
  return [...distinct.values()]
}

import type { Page, Release } from '../../api-types.js'
import type { Db, ReleaseRow } from '../database/tables.js'
import { Refusal } from '../refusal.js'
import { type PageRequest, iso, toPage } from './pages.js'

/** When each release was first uploaded, by its ID. Pruned ones are there too. */
export type Ages = Map<string, number>

export async function loadAges(db: Db): Promise<Ages> {
  const rows = await db
    .selectFrom('jobs')
    .select(({ fn }) => ['release', fn.min('finished').as('first')])
    .where((where) => where.and({ kind: 'release', status: 'done', dry_run: 0 }))
    .groupBy('release')
    .execute()
  return new Map(rows.map(({ release, first }) => [release!, first!]))
}

export const toRelease = (row: ReleaseRow, ages: Ages): Release => ({
  id: row.id,
  namespace: row.namespace,
  label: row.label,
  author: row.author,
  uploaded: iso(row.uploaded),
  firstUploaded: iso(ages.get(row.id) ?? row.uploaded),
  hasSources: row.has_sources === 1,
  hasTypes: row.types !== null,
})

export const noSuchRelease = (id: string) =>
  new Refusal(
    'not_found',
    `Release ${id} has not been uploaded, or was pruned. Run \`upload\` with that build's manifest.`,
  )

const releases = (db: Db) => db.selectFrom('releases').selectAll()

export const findRelease = (db: Db, id: string) => releases(db).where('id', '=', id).executeTakeFirst()

/** Also of a release that has been pruned, if overrides were written for it. */
export const findManifest = async (db: Db, id: string) =>
  (await findRelease(db, id)) ??
  db.selectFrom('pruned_releases').selectAll().where('id', '=', id).executeTakeFirst()

export const currentRelease = (db: Db) => releases(db).orderBy('uploaded', 'desc').limit(1).executeTakeFirst()

export const newestReleases = (db: Db, limit: number) =>
  releases(db).orderBy('uploaded', 'desc').limit(limit).execute()

/** The release with that ID, or the current one. */
export async function requireRelease(db: Db, id: string | null | undefined): Promise<ReleaseRow> {
  const row = await (id == null ? currentRelease(db) : findRelease(db, id))
  if (row) return row
  if (id != null) throw noSuchRelease(id)
  throw new Refusal('conflict', "No release has been uploaded yet. Run `upload` with your build's manifest.")
}

/** Oldest first. */
export const releasesAfter = (db: Db, time: number) =>
  releases(db).where('uploaded', '>', time).orderBy('uploaded').execute()

export async function listReleases(db: Db, { after, limit }: PageRequest<number>): Promise<Page<Release>> {
  const rows = await releases(db)
    .$if(after !== undefined, (query) => query.where('uploaded', '<', after!))
    .orderBy('uploaded', 'desc')
    .limit(limit + 1)
    .execute()
  const ages = await loadAges(db)
  return toPage(
    rows,
    limit,
    (row) => row.uploaded,
    (row) => toRelease(row, ages),
  )
}

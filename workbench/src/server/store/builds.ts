import { sql } from 'kysely'
import type { Built } from '../compile/compiler.js'
import { batches } from '../database/batches.js'
import type { BuildRow, Db } from '../database/tables.js'

export type Build = Omit<BuildRow, 'tenant' | 'since' | 'until'>

/** What a tenant with no row has. */
export const noBuild = (release: string): Build => ({
  release,
  revision: null,
  status: 'fine',
  modules: '[]',
  serving: null,
  script: null,
})

/** Where the revision is broken, pages keep the script of `fallback`. */
export function toBuild(revision: number, { check, script }: Built, fallback: Build): Build {
  const modules = JSON.stringify(check.modules.filter(({ status }) => status !== 'fine'))
  const served = check.status === 'broken' ? fallback : { serving: revision, script: script?.hash ?? null }
  const { release, status } = check
  return { release, revision, status, modules, serving: served.serving, script: served.script }
}

export const sameBuild = (a: Build, b: Build) =>
  a.revision === b.revision && a.status === b.status && a.serving === b.serving && a.script === b.script

/**
 * The range adds nothing but speed. PostgreSQL has no statistics on a new release, takes it to have few rows,
 * and would read them all for each batch.
 */
export function ofTenants(ids: string[]) {
  const sorted = ids.toSorted()
  return sql<boolean>`tenant between ${sorted[0]} and ${sorted.at(-1)} and tenant in (${sql.join(ids)})`
}

export type BuildLookup = (tenant: string, release: string) => Build

/** Gives a look-up for those tenants' builds for those releases: now, or at a past time. */
export async function loadBuilds(
  db: Db,
  tenants: string[],
  releases: string[],
  at?: number,
): Promise<BuildLookup> {
  const builds = new Map<string, Build>()
  for await (const batch of batches(releases, 20)) {
    const all = db
      .selectFrom('builds')
      .select(['tenant', 'release', 'revision', 'status', 'modules', 'serving', 'script'])
      .where(ofTenants(tenants))
      .where('release', 'in', batch)
    const query =
      at === undefined
        ? all.where('until', 'is', null)
        : all
            .where('since', '<=', at)
            .where((where) => where.or([where('until', 'is', null), where('until', '>', at)]))
    for (const { tenant, ...build } of await query.execute()) builds.set(`${tenant}/${build.release}`, build)
  }
  return (tenant, release) => builds.get(`${tenant}/${release}`) ?? noBuild(release)
}

export async function releasesRebuiltAfter(db: Db, tenants: string[], time: number): Promise<string[]> {
  const query = db.selectFrom('builds').select('release').distinct()
  const rows = await query.where('tenant', 'in', tenants).where('since', '>', time).execute()
  return rows.map((row) => row.release)
}
